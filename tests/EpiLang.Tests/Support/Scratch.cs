using System.Text;
using EpiLang.Cli.Commands;
using EpiLang.Cli.Terminals;

namespace EpiLang.Tests.Support;

/// <summary>A temporary folder for a test's files, and the means to run the command in the same process.</summary>
internal sealed class Scratch : IDisposable
{
    public const int TerminalWidth = 80;

    /// <summary>The name has a space and an accent, to catch code that mishandles such paths.</summary>
    public string Folder { get; } = Directory.CreateTempSubdirectory("épi lang ").FullName;

    /// <summary>The path of a file in the folder, which need not exist.</summary>
    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>Runs the command as a script would, with its output redirected.</summary>
    public static CommandResult RunEpilang(params string[] args) => RunInProcess(args, isInteractive: false);

    /// <summary>Runs the command as a person would, with its output on a screen.</summary>
    public static CommandResult RunEpilangOnTerminal(params string[] args) => RunInProcess(args, isInteractive: true);

    /// <summary>Writes a file in the folder, and returns its path.</summary>
    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static CommandResult RunInProcess(string[] args, bool isInteractive)
    {
        using var results = new MemoryStream();
        using var messages = new MemoryStream();
        var terminal = new Terminal(results, messages) { IsInteractive = isInteractive, Width = TerminalWidth };

        int exitCode = App.Run(args, terminal);

        return new CommandResult(exitCode, TextOf(results), TextOf(messages));
    }

    private static string TextOf(MemoryStream stream) => Encoding.UTF8.GetString(stream.ToArray());
}
