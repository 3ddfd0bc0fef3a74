using System.Xml;
using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Reads the attributes and children that many SBML elements share. A missing one gives null.</summary>
internal static class SbmlElementExtensions
{
    public static string? TrimmedAttribute(this XElement element, string name) => element.Attribute(name)?.Value.Trim();

    public static bool? BooleanAttribute(this XElement element, string name) => element.Attribute(name)?.IsTrue();

    /// <summary>XML Schema has two spellings of true.</summary>
    public static bool IsTrue(this XAttribute attribute) => attribute.Value.Trim() is "true" or "1";

    /// <summary>The MathML expression inside the element's math child.</summary>
    public static XElement? Formula(this XElement owner) => owner.Element(XmlNamespaces.MathML + "math")?.FirstChild();

    /// <summary>The last part of a csymbol's URL, such as "time", "delay" or "rateOf".</summary>
    public static string? CsymbolName(this XElement csymbol) =>
        csymbol.TrimmedAttribute("definitionURL")?.Split('/')[^1];

    public static XElement? FirstChild(this XElement parent) => parent.Elements().FirstOrDefault();

    public static int LineNumber(this XElement element) => ((IXmlLineInfo)element).LineNumber;
}
