using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EpiLang.Cli.Terminals;

/// <summary>Where a command's results and messages go.</summary>
internal sealed class Terminal(Stream results, Stream messages)
{
    public Stream Results => results;

    /// <summary>Whether a person reads the results as they are.</summary>
    public bool IsInteractive { get; init; }

    public bool ShowsProgress { get; init; }

    /// <summary>Null to ask the console.</summary>
    public int? Width { get; init; }

    public CancellationToken Cancellation { get; init; }

    public static Terminal OfProcess(CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.OutputEncoding = Encoding.UTF8;
        return new(OpenResults(), Console.OpenStandardError())
        {
            IsInteractive = !Console.IsOutputRedirected,
            ShowsProgress = !Console.IsErrorRedirected,
            Cancellation = cancellation,
        };
    }

    public void Print(string text)
    {
        results.Write(Encoding.UTF8.GetBytes(text));
        results.Flush();
    }

    public void Say(string message) => SayPart(message + "\n");

    public void SayPart(string text)
    {
        messages.Write(Encoding.UTF8.GetBytes(text));
        messages.Flush();
    }

    public void Say(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
            Say(diagnostic.ToString());
    }

    // The console's stream ignores a closed pipe, and the run would go on for nobody.
    private static Stream OpenResults()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return direct.CanSeek ? Console.OpenStandardOutput() : direct;
    }
}
