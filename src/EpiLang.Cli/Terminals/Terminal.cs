using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EpiLang.Cli.Terminals;

/// <summary>
/// Where a command's results and messages go, as UTF-8: standard output and standard error, or a test's streams.
/// </summary>
internal sealed class Terminal(Stream results, Stream messages)
{
    private const int StandardOutputDescriptor = 1;

    public Stream Results => results;

    /// <summary>Whether the results go to a screen, rather than to a file or another program.</summary>
    public bool IsInteractive { get; init; }

    public bool ShowsProgress { get; init; }

    /// <summary>The width in characters. If it is not set, the console's own width is used.</summary>
    public int? Width { get; init; }

    /// <summary>Cancelled when the user interrupts the command.</summary>
    public CancellationToken Cancellation { get; init; }

    public static Terminal OfProcess(CancellationToken cancellation)
    {
        // A Windows console would otherwise read the bytes in its own code page.
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.OutputEncoding = Encoding.UTF8;

        return new Terminal(OpenStandardOutput(), Console.OpenStandardError())
        {
            IsInteractive = !Console.IsOutputRedirected,
            ShowsProgress = !Console.IsErrorRedirected,
            Cancellation = cancellation,
        };
    }

    /// <summary>Writes to the results, and adds no line break.</summary>
    public void WriteResult(string text) => Write(results, text);

    /// <summary>Writes a line to the messages.</summary>
    public void WriteMessage(string message) => Write(messages, message + "\n");

    public void WriteMessage(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
            WriteMessage(diagnostic.ToString());
    }

    /// <summary>Writes to the messages, and adds no line break.</summary>
    public void WriteMessagePart(string text) => Write(messages, text);

    /// <summary>
    /// The console's stream ignores a closed pipe, so a run would go on after its reader, such as 'head', had ended.
    /// On Unix a pipe is therefore opened directly, and a write to a closed one then fails.
    /// </summary>
    private static Stream OpenStandardOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();

        var handle = new SafeFileHandle(StandardOutputDescriptor, ownsHandle: false);
        var direct = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        bool isPipe = !direct.CanSeek;
        return isPipe ? direct : Console.OpenStandardOutput();
    }

    private static void Write(Stream stream, string text)
    {
        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush();
    }
}
