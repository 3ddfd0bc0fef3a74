using System.Text.RegularExpressions;

namespace EpiLang.Tests.Cli.Commands;

/// <summary>What the command promises its caller: exit codes, and care with files and pipes.</summary>
public sealed class CommandTests : IDisposable
{
    // Scripts rely on these exit codes, so they are written out here and not taken from the source.
    private const int Success = 0;
    private const int BadModel = 1;
    private const int BadOptions = 2;
    private const int FailedNumerics = 3;
    private const int Interrupted = 130;

    private const string Decay = "state y = 1; y' = -y";

    /// <summary>The solution is 1 / (1 - t), so the run fails at t = 1.</summary>
    private const string BlowUp = "state y = 1; y' = y^2";

    /// <summary>So many runs that the command does not finish unless it is stopped.</summary>
    private const string EndlessRuns = "--method gillespie --runs 1000000000 --seed 1";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Success, Decay, "", "")]
    [InlineData(BadModel, "state y = 1; y' = -z", "", "m.epi:1:20: error EPI0201")]
    [InlineData(BadOptions, Decay, "--metod rk4", "did you mean '--method'?")]
    [InlineData(BadOptions, Decay, "--set x=1", "EPI0501")]
    [InlineData(BadOptions, Decay, "--dt 0 --method rk4", "--dt")]
    [InlineData(FailedNumerics, BlowUp, "", "grows without bound")]
    public void Exit_codes_say_whose_mistake_it_was(int exitCode, string model, string flags, string message)
    {
        string modelPath = scratch.Write("m.epi", model);

        var outcome = Scratch.RunEpilang(["run", modelPath, .. CommandLine.Words(flags)]);

        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        bool isSilent = outcome.Error == "";
        Assert.Equal(exitCode == Success, isSilent);
    }

    [Fact]
    public void New_does_not_overwrite_a_file()
    {
        string existing = scratch.Write("kept.csv", "mine");

        var outcome = Scratch.RunEpilang("new", "sir", "--out", existing);

        Assert.Equal(BadOptions, outcome.ExitCode);
        Assert.Equal(["mine"], ContentsOfAllFiles());
    }

    [Fact]
    public void A_failed_run_does_not_overwrite_its_output()
    {
        string existing = scratch.Write("kept.csv", "mine");
        string modelPath = scratch.Write("m.epi", BlowUp);

        var outcome = Scratch.RunEpilang("run", modelPath, "--out", existing);

        Assert.Equal(FailedNumerics, outcome.ExitCode);
        Assert.Equal(["mine", BlowUp], ContentsOfAllFiles());
    }

    [Fact]
    public void An_output_named_as_the_input_does_not_overwrite_it()
    {
        string modelPath = scratch.Write("m.epi", BlowUp);

        var outcome = Scratch.RunEpilang("show", "equations", modelPath, "--out", modelPath);

        Assert.Equal(BadOptions, outcome.ExitCode);
        Assert.Equal([BlowUp], ContentsOfAllFiles());
    }

    [Fact]
    public void New_lists_every_example_with_its_description()
    {
        string list = Scratch.RunEpilang("new").AssertSuccess().Output;

        Assert.All(ExampleNames, name =>
        {
            string description = LoadExample(name).Host.Declared.Description;
            Assert.Matches($"{name} +{Regex.Escape(description)}", list);
        });
    }

    [ToolFact("kill")]
    public void An_interrupted_run_leaves_no_file()
    {
        string[] flags = CommandLine.Words($"{EndlessRuns} --table final --out runs.csv");
        using var process = Tools.Start(Tools.EpilangPath, scratch.Folder, ["run", ExamplePath("sir"), .. flags]);
        bool HasStartedWriting() => Directory.GetFiles(scratch.Folder).Length > 0;
        Assert.True(SpinWait.SpinUntil(HasStartedWriting, TimeSpan.FromMinutes(1)));

        Tools.Run("kill", scratch.Folder, "-TERM", $"{process.Id}").AssertSuccess();
        process.WaitForExit();

        Assert.Equal(Interrupted, process.ExitCode);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [ToolFact("head")]
    public void A_closed_pipe_ends_the_run_quietly()
    {
        // The shell passes the argument after the script as $0.
        const string script = $"epilang run \"$0\" {EndlessRuns} | head -n 1";

        var outcome = Tools.Run("sh", scratch.Folder, "-c", script, ExamplePath("sir"));

        Assert.Equal(new CommandResult(Success, Output: "run,t,S,I,R\n", Error: ""), outcome);
    }

    /// <summary>The contents come in the order of the files' names.</summary>
    private IEnumerable<string> ContentsOfAllFiles() =>
        Directory.GetFiles(scratch.Folder).Order().Select(File.ReadAllText);
}
