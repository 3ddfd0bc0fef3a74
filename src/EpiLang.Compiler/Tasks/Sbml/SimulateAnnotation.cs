using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Reads the annotation in which an export records what SBML has no place for. A file from another tool has none.
/// </summary>
internal sealed class SimulateAnnotation(SbmlFile file, QuantityTable quantities)
{
    public static readonly XName ElementName = XmlNamespaces.EpiLang + "simulate";

    private readonly XElement? element = file.Child(file.Model, "annotation")?.Element(ElementName);

    public Expr? EndTime() => element is null ? null : file.ReadNumber(element, "to");

    public List<string> InfectedIds() => ReadIds("infected");

    public List<string> OutputIds() => ReadIds("outputs");

    // Another tool may have removed a quantity and kept the annotation.
    private List<string> ReadIds(string attribute)
    {
        string text = element?.Attribute(attribute)?.Value ?? "";
        string[] ids = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [.. ids.Where(quantities.Contains)];
    }
}
