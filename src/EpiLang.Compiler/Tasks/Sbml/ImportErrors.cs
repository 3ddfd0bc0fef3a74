using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The two ways in which an import fails: the file is not valid SBML, or EpiLang cannot express it.</summary>
internal static class ImportErrors
{
    // A problem may quote text of any length from the file.
    private const int MaxProblemLength = 300;

    public static EpiLangException Unsupported(Place place, string feature) =>
        new(FailureKind.Model, DescribeUnsupported(place, feature));

    public static Diagnostic DescribeUnsupported(Place place, string feature) =>
        Diagnostic.Error(
            "EPI0701",
            place,
            $"{feature} cannot be imported",
            "EpiLang has no equivalent; remove it from the model, or use a tool that supports it"
        );

    public static EpiLangException Invalid(Place place, string problem)
    {
        var error = Diagnostic.Error(
            "EPI0702",
            place,
            $"this is not valid SBML: {Wording.Shorten(problem, MaxProblemLength)}",
            "correct it, or export it again from the tool that made it"
        );
        return new EpiLangException(FailureKind.Model, error);
    }
}
