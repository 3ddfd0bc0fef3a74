using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Refuses the features of SBML that EpiLang lacks, as far as they can be seen from the XML alone.</summary>
internal static class UnsupportedFeatures
{
    // These packages only draw or group a model, and do not change its meaning.
    private static readonly string[] IgnoredPackages = ["layout", "render", "groups"];

    public static void Refuse(SbmlFile file)
    {
        RefusePackages(file);
        RefuseElements(file);
    }

    // A document declares a package by an attribute such as comp:required="true" on its root.
    private static void RefusePackages(SbmlFile file)
    {
        foreach (var attribute in file.Root.Attributes())
        {
            var package = attribute.Name.Namespace;
            bool isDeclaration = attribute.Name.LocalName == "required" && package != XNamespace.None;
            if (!isDeclaration || IgnoredPackages.Contains(NameOf(package)))
                continue;

            var firstUse = file.ModelElements().FirstOrDefault(element => UsesPackage(element, package));
            if (firstUse is not null || attribute.IsTrue())
                throw file.Unsupported(firstUse ?? file.Root, $"the package '{NameOf(package)}'");
        }
    }

    // A package's namespace ends in its name and its version, as in ".../comp/version1".
    private static string NameOf(XNamespace package) =>
        package.NamespaceName.Split('/') is [.., var name, _] ? name : package.NamespaceName;

    private static bool UsesPackage(XElement element, XNamespace package) =>
        element.Name.Namespace == package || element.Attributes().Any(attribute => attribute.Name.Namespace == package);

    private static void RefuseElements(SbmlFile file)
    {
        var errors = new List<Diagnostic>();
        foreach (var element in file.ModelElements())
        {
            if (UnsupportedFeatureOf(element) is { } feature)
                errors.Add(ImportErrors.DescribeUnsupported(file.PlaceOf(element), feature));
            if (errors.Count == Limits.MaxErrorsShown)
                break;
        }

        if (errors.Count > 0)
            throw new EpiLangException(FailureKind.Model, [.. errors]);
    }

    private static string? UnsupportedFeatureOf(XElement element) =>
        element.Name.LocalName switch
        {
            "algebraicRule" => "an algebraic rule",
            "delay" when element.Formula() is { } delay && !IsLiteralZero(delay) => "an event with a delay",
            "constraint" when element.Formula() is not null => "a constraint",
            "reaction" when element.BooleanAttribute("fast") == true =>
                $"the fast reaction '{element.Attribute("id")?.Value}'",
            "csymbol" when IsDelayFunction(element) => "a delay",
            _ => null,
        };

    private static bool IsLiteralZero(XElement formula) =>
        formula.Name.LocalName == "cn" && formula.Value.Trim() is "0" or "0.0";

    private static bool IsDelayFunction(XElement csymbol) =>
        csymbol.TrimmedAttribute("definitionURL") is { } url && url.EndsWith("/delay", StringComparison.Ordinal);
}
