using System.Text;

namespace EpiLang.Tests.Support;

/// <summary>Runs 'show data' on a small table, which is how the tests see what was understood.</summary>
internal static class ShownData
{
    /// <summary>A model with one flow, f, that starts on this date or number and has these 'observe' lines.</summary>
    public static string ModelObserving(string observations, string from = "2020-03-01") =>
        $"""
            dimension age = [child, adult]
            parameter k = 1
            compartment X, Y[age]
            flow f: -> X @ k
            flow g[a in age]: -> Y[a] @ k
            {observations}
            simulate from = {from}, to = 1e6
            """;

    /// <summary>Observes 'cases' in a way that suits any numbers, and so gives no warning of its own.</summary>
    public static string CasesModel(string from = "2020-03-01") => ModelObserving("observe cases ~ poisson(k)", from);

    public static CommandResult Show(string model, string table, string flags = "") =>
        Show(model, Encoding.UTF8.GetBytes(table), flags);

    public static CommandResult Show(string model, byte[] table, string flags = "")
    {
        using var scratch = new Scratch();
        return ShowFile(model, scratch.Write("d.csv", table), flags);
    }

    public static CommandResult ShowFile(string model, string dataPath, string flags = "")
    {
        using var scratch = new Scratch();
        string modelPath = scratch.Write("m.epi", model);
        return Scratch.RunEpilang(["show", "data", modelPath, "--data", dataPath, .. CommandLine.Words(flags)]);
    }

    /// <summary>The rows that were shown. Those of a dated model lack t, and so start with the date.</summary>
    public static string[] Rows(this CommandResult shown)
    {
        string[] lines = shown.AssertSuccess().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool isDated = lines[0].StartsWith("t,date,", StringComparison.Ordinal);
        return [.. lines.Skip(1).Select(line => isDated ? line.Split(',', 2)[1] : line)];
    }

    public static string[] Warnings(this CommandResult shown) =>
        [.. shown.AssertSuccess().Error.Split('\n').Where(line => line.Contains("warning EPI"))];

    public static void AssertRefused(this CommandResult shown, params string[] mentions)
    {
        Assert.True(shown.ExitCode is 1 or 2, $"exit {shown.ExitCode}: {shown.Output}{shown.Error}");
        Assert.All(mentions, mention => Assert.Contains(mention, shown.Error));
    }
}
