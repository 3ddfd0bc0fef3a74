using System.Text.Json;

namespace EpiLang.Tests.Support;

/// <summary>How a command ended: its exit code, its standard output and its standard error.</summary>
internal sealed record CommandResult(int ExitCode, string Output, string Error)
{
    /// <summary>The output as JSON. The command must have succeeded.</summary>
    public JsonElement Json => JsonDocument.Parse(AssertSuccess().Output).RootElement;

    /// <summary>Asserts that the command succeeded, and shows its messages if it did not.</summary>
    public CommandResult AssertSuccess()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}: {Error}");
        return this;
    }
}
