namespace EpiLang.Cli.Commands;

/// <summary>What the process tells its caller. Scripts rely on these numbers.</summary>
internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>A fault of epilang itself: EX_SOFTWARE of sysexits.h.</summary>
    public const int Defect = 70;

    /// <summary>What a shell gives for a process ended by Ctrl+C.</summary>
    public const int Interrupted = 130;

    /// <summary>The codes of foreseen failures are the values of <see cref="FailureKind"/>.</summary>
    public static int Of(FailureKind kind) => (int)kind;
}
