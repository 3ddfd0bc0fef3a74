using System.Globalization;
using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>An SBML document of Level 2 or 3. It finds elements, and makes the errors that point at them.</summary>
internal sealed class SbmlFile
{
    private SbmlFile(string path, XElement root, XElement model)
    {
        Path = path;
        Root = root;
        Model = model;
    }

    public string Path { get; }

    public XElement Root { get; }

    public XElement Model { get; }

    public bool IsLevel3 => Root.TrimmedAttribute("level") == "3";

    /// <summary>The namespace of SBML itself, as opposed to its packages. It differs by level and version.</summary>
    private XNamespace Core => Root.Name.Namespace;

    public static SbmlFile Load(string path)
    {
        var root = XmlLoader.Load(path);
        var place = new Place(path, root.LineNumber());
        if (root.Name.LocalName != "sbml")
            throw ImportErrors.Invalid(place, $"this XML is <{root.Name.LocalName}>, not <sbml>");

        string? level = root.TrimmedAttribute("level");
        if (level is not ("2" or "3"))
            throw ImportErrors.Unsupported(place, $"SBML Level {level}");

        var model = root.Element(root.Name.Namespace + "model");
        if (model is null)
            throw ImportErrors.Invalid(place, "there is no <model>");

        return new SbmlFile(path, root, model);
    }

    public XElement? Child(XElement owner, string name) => owner.Element(Core + name);

    /// <summary>The items of a list such as listOfSpecies, or none if the list or its owner is missing.</summary>
    public IEnumerable<XElement> Items(XElement? owner, string listName)
    {
        if (owner is null)
            return [];

        var children = owner.Elements(Core + listName).Elements();
        return children.Where(child => child.Name.Namespace == Core && !IsNotesOrAnnotation(child));
    }

    /// <summary>All the elements of the model that lie outside notes and annotations.</summary>
    public IEnumerable<XElement> ModelElements() =>
        Model.DescendantsAndSelf().Where(element => !element.AncestorsAndSelf().Any(IsNotesOrAnnotation));

    /// <summary>The references to a reaction's reactants and products.</summary>
    public IEnumerable<XElement> SpeciesReferences(XElement reaction) =>
        Items(reaction, "listOfReactants").Concat(Items(reaction, "listOfProducts"));

    /// <summary>In Level 3, the id of a species reference names its stoichiometry, which is then a quantity.</summary>
    public bool IsNamedStoichiometry(XElement reference) => IsLevel3 && reference.Attribute("id") is not null;

    /// <summary>Reads an attribute that must hold an id which an .epi file can write between backticks.</summary>
    public string ReadId(XElement element, string attribute = "id")
    {
        string id = element.TrimmedAttribute(attribute) ?? "";
        bool hasForbiddenCharacter = id.Any(character => character is '`' or '\'' || char.IsControl(character));
        if (id.Length == 0 || hasForbiddenCharacter)
            throw Invalid(element, $"<{element.Name.LocalName}> has no valid '{attribute}'");

        return id;
    }

    /// <summary>Returns null if the attribute is missing.</summary>
    public Expr? ReadNumber(XElement element, string attribute) =>
        element.Attribute(attribute) is { } text ? ParseNumber(element, text.Value) : null;

    public Expr ParseNumber(XElement at, string text)
    {
        text = text.Trim();
        string unsigned = text.TrimStart('+', '-');
        if (unsigned.ToUpperInvariant() is "INF" or "NAN" or "INFINITY")
            throw Unsupported(at, $"the value {text}, which is not a finite number,");

        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || !double.IsFinite(value))
            throw Invalid(at, $"'{text}' is not a number");

        return Rational.From(value);
    }

    public EpiLangException Unsupported(XElement at, string feature) => ImportErrors.Unsupported(PlaceOf(at), feature);

    public EpiLangException Invalid(XElement at, string problem) => ImportErrors.Invalid(PlaceOf(at), problem);

    public Place PlaceOf(XElement element) => new(Path, element.LineNumber());

    private static bool IsNotesOrAnnotation(XElement element) => element.Name.LocalName is "notes" or "annotation";
}
