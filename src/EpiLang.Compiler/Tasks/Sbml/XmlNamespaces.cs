using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The XML namespaces that occur in SBML documents.</summary>
internal static class XmlNamespaces
{
    /// <summary>The version that is written. An imported file names its own namespace.</summary>
    public static readonly XNamespace Level3Version2 = "http://www.sbml.org/sbml/level3/version2/core";

    public static readonly XNamespace MathML = "http://www.w3.org/1998/Math/MathML";

    public static readonly XNamespace Xhtml = "http://www.w3.org/1999/xhtml";

    /// <summary>Our own annotation, which carries the settings that SBML has no place for.</summary>
    public static readonly XNamespace EpiLang = "urn:epilang";
}
