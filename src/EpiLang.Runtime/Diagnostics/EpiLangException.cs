namespace EpiLang;

/// <summary>Whose fault a failure is. The values are the command's exit codes.</summary>
public enum FailureKind
{
    /// <summary>The model or the data is wrong.</summary>
    Model = 1,

    /// <summary>The options are wrong.</summary>
    Options = 2,

    /// <summary>The numerics failed.</summary>
    Numerics = 3,
}

/// <summary>Every failure that EpiLang foresees. The message is the diagnostics as the command prints them.</summary>
public sealed class EpiLangException : Exception
{
    internal EpiLangException(FailureKind kind, params IReadOnlyList<Diagnostic> diagnostics)
    {
        Kind = kind;
        Diagnostics = diagnostics;
    }

    /// <summary>Whose fault it is.</summary>
    public FailureKind Kind { get; }

    /// <summary>The errors, in the order of the file.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Whether every run would fail like this whatever its values, so that a sweep should stop.</summary>
    internal bool ConcernsEveryRun { get; init; }

    /// <inheritdoc/>
    public override string Message => string.Join("\n", Diagnostics);
}
