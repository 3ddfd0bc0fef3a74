namespace EpiLang.Runtime.Diagnostics;

/// <summary>What can be wrong with options (EPI05xx), and with files other than the model (EPI06xx).</summary>
internal static class InputErrors
{
    public static EpiLangException BadOption(string problem, string remedy) =>
        new(FailureKind.Options, Diagnostic.Error("EPI0501", null, problem, remedy));

    public static Diagnostic DoubtfulOption(string problem, string remedy) =>
        Diagnostic.Warning("EPI0502", null, problem, remedy);

    public static EpiLangException CannotRead(string path, string cause, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0601", new Place(path), $"cannot read this file: {cause}", remedy));

    public static EpiLangException CannotWrite(string path, string cause, string remedy) =>
        new(
            FailureKind.Options,
            Diagnostic.Error("EPI0602", new Place(path), $"cannot write this file: {cause}", remedy)
        );

    public static EpiLangException BadTable(Place place, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0603", place, problem, remedy));

    public static EpiLangException BadShard(string path, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0604", new Place(path), problem, remedy));

    public static EpiLangException ImpossibleDatum(Place place, string problem) =>
        new(
            FailureKind.Model,
            Diagnostic.Error(
                "EPI0606",
                place,
                problem,
                "no values tried make it possible: start the model earlier or with some infected, add a small background to the mean, or leave the cell empty"
            )
        );

    public static EpiLangException NoFit() =>
        new(
            FailureKind.Numerics,
            Diagnostic.Error(
                "EPI0607",
                null,
                "the search found no best fit: the likelihood keeps rising, or has no finite slope",
                "give each estimate bounds, as in 'estimate beta in 0..10', and a better first guess"
            )
        );

    public static Diagnostic DoubtfulFit(string problem) => Diagnostic.Warning("EPI0608", null, problem, "");

    public static Diagnostic DoubtfulTable(Place place, string problem, string remedy) =>
        Diagnostic.Warning("EPI0605", place, problem, remedy);
}
