using System.Text;
using System.Text.Json;
using EpiLang.Cli.Commands;
using EpiLang.Cli.Terminals;

namespace EpiLang.Tests.Support;

internal sealed record Outcome(int Exit, string Out, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Done().Out).RootElement;

    public Outcome Done()
    {
        Assert.True(Exit == 0, $"exit {Exit}: {Error}");
        return this;
    }
}

/// <summary>A temporary folder, with a space and an accent in its name, and the command run in process.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("épi lang ").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public static Outcome Epilang(params string[] args) => Epilang(false, args);

    public static Outcome Epilang(bool onTerminal, params string[] args)
    {
        using MemoryStream results = new(),
            messages = new();
        int exit = App.Run(args, new Terminal(results, messages) { IsInteractive = onTerminal, Width = 80 });
        return new(exit, Encoding.UTF8.GetString(results.ToArray()), Encoding.UTF8.GetString(messages.ToArray()));
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
