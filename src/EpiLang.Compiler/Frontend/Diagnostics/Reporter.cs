namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>
/// Collects the diagnostics of one file. Each kind of mistake has one method and one code, in the part of this class
/// for its group: syntax errors (EPI01xx), semantic errors (EPI02xx) or warnings (EPI03xx). Each code also has a row
/// in docs/diagnostics.md.
/// </summary>
internal sealed partial class Reporter(SourceText source)
{
    private readonly List<Diagnostic> diagnostics = [];

    public SourceText Source => source;

    /// <summary>Counts every error reported, including repeats and those past the limit, which are not kept.</summary>
    public int ErrorCount { get; private set; }

    public void Add(Diagnostic diagnostic)
    {
        if (diagnostic.IsError)
            ErrorCount++;

        if (diagnostics.Count < Limits.MaxErrorsShown && !IsRepeat(diagnostic))
            diagnostics.Add(diagnostic);
    }

    /// <summary>The diagnostics by line and column. Those about other files, such as tables, come last.</summary>
    public IReadOnlyList<Diagnostic> InSourceOrder() =>
        [
            .. diagnostics
                .OrderBy(diagnostic => diagnostic.File == source.Path ? diagnostic.Line : int.MaxValue)
                .ThenBy(diagnostic => diagnostic.Column),
        ];

    private bool IsRepeat(Diagnostic diagnostic) =>
        diagnostics.Exists(earlier => earlier.Place == diagnostic.Place && earlier.Message == diagnostic.Message);

    private void Error(string code, Span at, string message, string remedy) =>
        Add(Diagnostic.Error(code, source.PlaceOf(at), message, remedy));

    private void Warn(string code, Span at, string message, string remedy) =>
        Add(Diagnostic.Warning(code, source.PlaceOf(at), message, remedy));
}
