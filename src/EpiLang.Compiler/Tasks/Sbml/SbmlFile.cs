using System.Text;
using System.Xml;
using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>An SBML document, read with DTDs and external entities off, and the errors that point into it (EPI07xx).</summary>
internal sealed class SbmlFile
{
    public const int MostMegabytes = 50;

    public static readonly XNamespace MathML = "http://www.w3.org/1998/Math/MathML";

    /// <summary>Of the annotation that carries what SBML has no place for.</summary>
    public static readonly XNamespace Own = "urn:epilang";

    // These only draw or group what the core says.
    private static readonly string[] HarmlessPackages = ["layout", "render", "groups"];

    public SbmlFile(string path)
    {
        Path = path;
        var root = Read(TextFile.ReadBytes(path, MostMegabytes));
        if (root.Name.LocalName != "sbml")
            throw Invalid(root, $"this XML is <{root.Name.LocalName}>, not <sbml>");
        (Core, Level) = (
            root.Name.Namespace,
            root.Attribute("level")?.Value.Trim() switch
            {
                "2" => 2,
                "3" => 3,
                var other => throw Unsupported(root, $"SBML Level {other}"),
            }
        );
        Model = root.Element(Core + "model") ?? throw Invalid(root, "there is no <model>");
        foreach (
            var declared in root.Attributes()
                .Where(attribute =>
                    attribute.Name.LocalName == "required" && attribute.Name.Namespace != XNamespace.None
                )
        )
        {
            string package = declared.Name.NamespaceName.Split('/') is [.., var name, _]
                ? name
                : declared.Name.NamespaceName;
            var use = Content()
                .FirstOrDefault(element =>
                    element.Name.Namespace == declared.Name.Namespace
                    || (
                        element != root
                        && element.Attributes().Any(attribute => attribute.Name.Namespace == declared.Name.Namespace)
                    )
                );
            if (!HarmlessPackages.Contains(package) && (use is not null || declared.Value.Trim() is "true" or "1"))
                throw Unsupported(use ?? root, $"the package '{package}'");
        }
    }

    public string Path { get; }

    public XNamespace Core { get; }

    public int Level { get; }

    public XElement Model { get; }

    public static Diagnostic Omitted(Place? place, string what) => Diagnostic.Warning("EPI0703", place, what, "");

    public static EpiLangException NotExportable(Place? place, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0704", place, problem, remedy));

    public static XElement? MathOf(XElement? owner) => owner?.Element(MathML + "math")?.Elements().FirstOrDefault();

    public static bool? Flag(XElement element, string name) =>
        element.Attribute(name)?.Value.Trim() is { } value ? value is "true" or "1" : null;

    /// <summary>The elements of the model outside notes and annotations.</summary>
    public IEnumerable<XElement> Content() =>
        Model
            .DescendantsAndSelf()
            .Where(element =>
                !element.AncestorsAndSelf().Any(above => above.Name.LocalName is "notes" or "annotation")
            );

    public IEnumerable<XElement> List(XElement? owner, string list) =>
        owner
            ?.Elements(Core + list)
            .Elements()
            .Where(item => item.Name.Namespace == Core && item.Name.LocalName is not ("notes" or "annotation"))
        ?? [];

    public string Required(XElement element, string attribute) =>
        element.Attribute(attribute)?.Value.Trim() is { Length: > 0 } value
        && !value.Any(c => c == '`' || c == '\'' || char.IsControl(c))
            ? value
            : throw Invalid(element, $"<{element.Name.LocalName}> has no valid '{attribute}'");

    public Diagnostic Refusal(XElement at, string what) =>
        Diagnostic.Error(
            "EPI0701",
            PlaceOf(at),
            $"{what} cannot be imported",
            "EpiLang has no equivalent; remove it from the model, or use a tool that supports it"
        );

    public EpiLangException Unsupported(XElement at, string what) => new(FailureKind.Model, Refusal(at, what));

    public EpiLangException Invalid(XElement at, string problem) => Invalid(PlaceOf(at), problem);

    private static EpiLangException Invalid(Place place, string problem) =>
        new(
            FailureKind.Model,
            Diagnostic.Error(
                "EPI0702",
                place,
                $"this is not valid SBML: {Wording.Shorten(problem, 300)}",
                "correct it, or export it again from the tool that made it"
            )
        );

    private Place PlaceOf(XElement element) => new(Path, ((IXmlLineInfo)element).LineNumber);

    private XElement Read(byte[] bytes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreComments = true,
        };
        // Decoded as any other file, since editors change the encoding and leave the declaration.
        string text = TextFile.Decode(bytes);
        text = text.TrimStart() is ['<', '?', ..] trimmed ? trimmed : text;
        try
        {
            using (var scout = XmlReader.Create(new StringReader(text), settings))
            {
                while (scout.Read())
                {
                    if (scout.Depth > Limits.MaxNesting)
                        throw Invalid(
                            new Place(Path, ((IXmlLineInfo)scout).LineNumber),
                            $"it is nested more than {Limits.MaxNesting} levels deep"
                        );
                }
            }
            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw Invalid(
                new Place(Path, error.LineNumber),
                error.Message.Contains("DTD", StringComparison.Ordinal)
                    ? "it has a DOCTYPE, which is not read"
                    : error.Message.TrimEnd('.')
            );
        }
    }
}
