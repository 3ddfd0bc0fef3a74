using System.Text.RegularExpressions;

namespace EpiLang.Tests.Cli.Commands;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0, "state y = 1; y' = -y", "", "")]
    [InlineData(1, "state y = 1; y' = -z", "", "m.epi:1:20: error EPI0201")]
    [InlineData(2, "state y = 1; y' = -y", "--metod rk4", "did you mean '--method'?")]
    [InlineData(2, "state y = 1; y' = -y", "--set x=1", "EPI0501")]
    [InlineData(2, "state y = 1; y' = -y", "--dt 0 --method rk4", "--dt")]
    [InlineData(3, "state y = 1; y' = y^2", "", "grows without bound")]
    public void Exit_codes_say_whose_mistake_it_was(int exit, string model, string flags, string message)
    {
        var outcome = Scratch.Epilang([
            "run",
            scratch.Write("m.epi", model),
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Assert.Equal(exit, outcome.Exit);
        Assert.Contains(message, outcome.Error);
        Assert.Equal(exit == 0, outcome.Error == "");
    }

    [Fact]
    public void Nothing_is_overwritten_by_new_a_failed_run_or_an_output_named_as_an_input()
    {
        string kept = scratch.Write("kept.csv", "mine"),
            model = scratch.Write("m.epi", "state y = 1; y' = y^2");
        Assert.Equal(2, Scratch.Epilang("new", "sir", "--out", kept).Exit);
        Assert.Equal(3, Scratch.Epilang("run", model, "--out", kept).Exit);
        Assert.Equal(2, Scratch.Epilang("show", "equations", model, "--out", model).Exit);
        Assert.Equal(
            ["mine", "state y = 1; y' = y^2"],
            Directory.GetFiles(scratch.Folder).Order().Select(File.ReadAllText)
        );
    }

    [Fact]
    public void New_lists_every_example_with_its_description()
    {
        string list = Scratch.Epilang("new").Done().Out;
        Assert.All(ExampleNames, name =>
            Assert.Matches($"{name} +{Regex.Escape(Example(name).Host.Declared.Description)}", list)
        );
    }

    [Fact]
    public void Formats_hold_the_same_exact_numbers_and_times_as_typed()
    {
        string[] command = ["run", ExamplePath("sir"), "--to", "0.4", "--every", "0.1"];
        string csv = Scratch.Epilang(command).Done().Out;
        double[] exact = Example("sir").Run(new() { To = 0.4, Every = 0.1 })["I"];
        var rows = csv.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        Assert.Equal(["t", "0", "0.1", "0.2", "0.3", "0.4"], rows.Select(row => row[0]));
        Assert.Equal(exact, rows.Skip(1).Select(row => Number(row[2])));
        Assert.Equal(csv.Replace(',', '\t'), Scratch.Epilang([.. command, "--format", "tsv"]).Out);
        Assert.Equal(
            exact,
            Scratch
                .Epilang([.. command, "--format", "json"])
                .Json.EnumerateArray()
                .Select(row => row.GetProperty("I").GetDouble())
        );
    }

    [Fact]
    public void A_name_is_never_a_spreadsheet_formula()
    {
        string csv = Scratch
            .Epilang(
                "run",
                scratch.Write("m.epi", "compartment `=1+1` = 1\nscenario `@x` { `=1+1` = 2 }"),
                "--scenario",
                "all",
                "--table",
                "final"
            )
            .Done()
            .Out;
        Assert.Contains("=1+1", csv);
        Assert.DoesNotMatch("(^|[,\n])\"?[=@]", csv);
    }

    [Fact]
    public void A_terminal_gets_a_chart_with_peaks_and_final_values()
    {
        string view = Scratch.Epilang(onTerminal: true, "run", ExamplePath("sir"), "--to", "400").Done().Out;
        Assert.Matches(@"I +153\.927 ", view);
        Assert.Matches(@"R .* 797\.154", view);
        Assert.All(view.Split('\n'), line => Assert.InRange(line.Length, 0, 80));
    }

    [ToolFact("kill")]
    public void An_interrupted_run_leaves_no_file()
    {
        using var process = Tools.Start(
            Tools.Epilang,
            scratch.Folder,
            "run",
            ExamplePath("sir"),
            "--method",
            "gillespie",
            "--runs",
            "1000000000",
            "--table",
            "final",
            "--seed",
            "1",
            "--out",
            "runs.csv"
        );
        Assert.True(SpinWait.SpinUntil(() => Directory.GetFiles(scratch.Folder).Length > 0, TimeSpan.FromMinutes(1)));
        Tools.Run("kill", scratch.Folder, "-TERM", $"{process.Id}").Done();
        process.WaitForExit();
        Assert.Equal(130, process.ExitCode);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [ToolFact("head")]
    public void A_closed_pipe_ends_the_run_quietly() =>
        Assert.Equal(
            new Outcome(0, "run,t,S,I,R\n", ""),
            Tools.Run(
                "sh",
                scratch.Folder,
                "-c",
                "epilang run \"$0\" --method gillespie --runs 1000000000 --seed 1 | head -n 1",
                ExamplePath("sir")
            )
        );
}
