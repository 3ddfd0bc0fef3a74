using System.Diagnostics;
using System.Globalization;

namespace EpiLang.Cli.Terminals;

/// <summary>One line on standard error, which appears if the work takes a while and is erased at the end.</summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int BarWidth = 30;
    private const int LineWidth = 60;
    private const double SecondsBeforeShowing = 1;
    private const double SecondsBetweenDraws = 0.2;
    private const double MaxSecondsShown = 120;

    private readonly long startTimestamp = Stopwatch.GetTimestamp();
    private double nextDrawSeconds = SecondsBeforeShowing;
    private bool isVisible;

    /// <summary>Takes the fraction done. It is null where nobody watches.</summary>
    public Action<double>? Listener => terminal.ShowsProgress ? Draw : null;

    public void Erase()
    {
        if (isVisible)
            terminal.WriteMessagePart($"\r{new string(' ', LineWidth)}\r");
        isVisible = false;
    }

    public void Dispose() => Erase();

    private void Draw(double fractionDone)
    {
        double seconds = Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds;
        if (seconds < nextDrawSeconds || !(fractionDone > 0))
            return;

        nextDrawSeconds = seconds + SecondsBetweenDraws;
        isVisible = true;

        int filled = (int)(Math.Min(fractionDone, 1) * BarWidth);
        string bar = new string('#', filled).PadRight(BarWidth, '.');
        string percent = WholeNumber(fractionDone * 100).PadLeft(3);
        double secondsLeft = seconds * Math.Max(0, 1 - fractionDone) / fractionDone;
        terminal.WriteMessagePart("\r" + $"[{bar}] {percent}%, {Duration(secondsLeft)} left".PadRight(LineWidth));
    }

    private static string Duration(double seconds) =>
        seconds < MaxSecondsShown ? $"{WholeNumber(seconds)} s" : $"{WholeNumber(seconds / 60)} min";

    private static string WholeNumber(double value) => value.ToString("F0", CultureInfo.InvariantCulture);
}
