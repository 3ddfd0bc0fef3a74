using System.Diagnostics;

namespace EpiLang.Cli.Terminals;

/// <summary>One line on standard error, which appears after a second and is wiped at the end.</summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int Cells = 30,
        LineWidth = 60;

    private readonly long started = Stopwatch.GetTimestamp();
    private double nextDraw = 1;

    /// <summary>Null where nobody watches.</summary>
    public Action<double>? Callback => terminal.ShowsProgress ? Report : null;

    public void Dispose()
    {
        if (nextDraw > 1)
            terminal.SayPart($"\r{new string(' ', LineWidth)}\r");
        nextDraw = 1;
    }

    private void Report(double done)
    {
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        if (seconds < nextDraw || !(done > 0))
            return;
        nextDraw = seconds + 0.2;
        int filled = (int)(Math.Min(done, 1) * Cells);
        double left = seconds * Math.Max(0, 1 - done) / done;
        string line = FormattableString.Invariant(
            $"[{new string('#', filled)}{new string('.', Cells - filled)}] {done * 100, 3:F0}%, {(left < 120 ? left : left / 60):F0} {(left < 120 ? "s" : "min")} left"
        );
        terminal.SayPart("\r" + line.PadRight(LineWidth));
    }
}
