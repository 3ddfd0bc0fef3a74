namespace EpiLang.Runtime.Diagnostics;

/// <summary>What can be wrong with options (EPI05xx), and with files other than the model (EPI06xx).</summary>
internal static class InputErrors
{
    public static EpiLangException BadOption(string problem, string remedy) =>
        new(FailureKind.Options, Diagnostic.Error("EPI0501", null, problem, remedy));

    public static Diagnostic DoubtfulOption(string problem, string remedy) => Diagnostic.Warning("EPI0502", null, problem, remedy);

    public static EpiLangException CannotRead(string path, string cause, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0601", new Place(path), $"cannot read this file: {cause}", remedy));

    public static EpiLangException CannotWrite(string path, string cause, string remedy) =>
        new(FailureKind.Options, Diagnostic.Error("EPI0602", new Place(path), $"cannot write this file: {cause}", remedy));

    public static EpiLangException BadTable(Place place, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0603", place, problem, remedy));

    public static EpiLangException BadShard(string path, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0604", new Place(path), problem, remedy));

    public static Diagnostic DoubtfulTable(Place place, string problem, string remedy) => Diagnostic.Warning("EPI0605", place, problem, remedy);
}
