using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Reads the annotation in which an export records what SBML has no place for. A file from another tool has none.
/// Another tool may also have removed a quantity and kept the annotation, so unknown ids are passed over.
/// </summary>
internal sealed class SimulateAnnotation(SbmlFile file, QuantityTable quantities)
{
    public static readonly XName ElementName = XmlNamespaces.EpiLang + "simulate";
    public static readonly XName DiseaseFreeName = XmlNamespaces.EpiLang + "diseaseFree";

    private readonly XElement? element = file.Child(file.Model, "annotation")?.Element(ElementName);

    public Expr? EndTime() => element is null ? null : file.ReadNumber(element, "to");

    /// <summary>The other settings of the 'simulate' line, each as in "dt = 0.5".</summary>
    public List<string> OtherSettings()
    {
        var settings = new List<string>();
        foreach (var attribute in element?.Attributes() ?? [])
        {
            string name = attribute.Name.LocalName;
            if (name is not ("from" or "to") && ReadSetting(name, attribute) is { } value)
                settings.Add($"{name} = {value}");
        }
        return settings;
    }

    public List<Quantity> Infected() => ReadQuantities("infected");

    public List<Quantity> Outputs() => ReadQuantities("outputs");

    public List<Quantity> Compartments() => ReadQuantities("compartments");

    public List<Quantity> States() => ReadQuantities("states");

    /// <summary>The formula of each species that a 'disease_free' line gave a value.</summary>
    public OrderedDictionary<Quantity, XElement> DiseaseFreeFormulas()
    {
        var formulas = new OrderedDictionary<Quantity, XElement>();
        foreach (var entry in element?.Elements(DiseaseFreeName) ?? [])
        {
            if (quantities.Contains(file.ReadId(entry, "variable")) && entry.Formula() is { } formula)
                formulas[quantities.NamedBy(entry, "variable")] = formula;
        }
        return formulas;
    }

    /// <summary>The value as a model writes it. It is null if the attribute is no setting.</summary>
    private string? ReadSetting(string name, XAttribute attribute) =>
        (name, attribute.Value) switch
        {
            ("method", var word) => MethodTraits.Find(word)?.Name.Replace('-', '_'),
            ("table", var word) when SettingRules.TableNames.Contains(word) => word,
            ("every", "event") => "event",
            (_, var digits) when SettingRules.NumericNames.Contains(name) && element is not null => file.ParseNumber(
                    element,
                    digits
                )
                .Number.ToString(),
            _ => null,
        };

    private List<Quantity> ReadQuantities(string attribute)
    {
        if (element?.Attribute(attribute)?.Value is not { } text)
            return [];

        string[] ids = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [.. ids.Where(quantities.Contains).Select(id => quantities.Find(id, element))];
    }
}
