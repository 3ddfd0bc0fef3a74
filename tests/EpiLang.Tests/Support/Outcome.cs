using System.Text.Json;

namespace EpiLang.Tests.Support;

/// <summary>How a command ended: its exit code, its standard output and its standard error.</summary>
internal sealed record Outcome(int Exit, string Out, string Error)
{
    /// <summary>The output as JSON. The command must have succeeded.</summary>
    public JsonElement Json => JsonDocument.Parse(Done().Out).RootElement;

    /// <summary>Asserts that the command succeeded, and shows its messages if it did not.</summary>
    public Outcome Done()
    {
        Assert.True(Exit == 0, $"exit {Exit}: {Error}");
        return this;
    }
}
