namespace EpiLang.Runtime.Diagnostics;

/// <summary>
/// What can be wrong with options (EPI05xx), and with data and files other than the model (EPI06xx).
/// There is one method for each code in docs/diagnostics.md. Errors come ready to throw; warnings are diagnostics.
/// </summary>
internal static class InputErrors
{
    public static EpiLangException BadOption(string problem, string remedy) =>
        new(FailureKind.Options, Diagnostic.Error("EPI0501", place: null, problem, remedy));

    public static Diagnostic OptionWarning(string problem, string remedy) =>
        Diagnostic.Warning("EPI0502", place: null, problem, remedy);

    public static EpiLangException CannotRead(string path, string cause, string remedy)
    {
        var error = Diagnostic.Error("EPI0601", new Place(path), $"cannot read this file: {cause}", remedy);
        return new(FailureKind.Model, error);
    }

    public static EpiLangException CannotWrite(string path, string cause, string remedy)
    {
        var error = Diagnostic.Error("EPI0602", new Place(path), $"cannot write this file: {cause}", remedy);
        return new(FailureKind.Options, error);
    }

    public static EpiLangException BadTable(Place place, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0603", place, problem, remedy));

    public static EpiLangException BadShard(string path, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0604", new Place(path), problem, remedy));

    public static Diagnostic TableWarning(Place place, string problem, string remedy) =>
        Diagnostic.Warning("EPI0605", place, problem, remedy);

    public static EpiLangException ImpossibleDatum(Place place, string problem)
    {
        const string remedy =
            "no values tried make it possible: start the model earlier or with some infected, "
            + "add a small background to the mean, or leave the cell empty";
        return new(FailureKind.Model, Diagnostic.Error("EPI0606", place, problem, remedy));
    }

    public static EpiLangException NoFit()
    {
        const string problem = "the search found no best fit: the likelihood keeps rising, or has no finite slope";
        const string remedy = "give each estimate bounds, as in 'estimate beta in 0..10', and a better first guess";
        return new(FailureKind.Numerics, Diagnostic.Error("EPI0607", place: null, problem, remedy));
    }

    public static Diagnostic FitWarning(string problem) =>
        Diagnostic.Warning("EPI0608", place: null, problem, remedy: "");
}
