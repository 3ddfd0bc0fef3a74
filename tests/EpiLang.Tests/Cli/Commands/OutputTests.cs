namespace EpiLang.Tests.Cli.Commands;

/// <summary>An output never destroys an input, a log or another output.</summary>
public sealed class OutputTests : IDisposable
{
    private const int BadOptions = 2;

    private const string Model = """
        dimension age = [child]
        parameter size[age] = read("d/sizes.csv", "size"), k = 1
        state y = k * size[child]
        estimate k
        observe seen ~ normal(y, 1)
        simulate to = 1, every = 1
        """;

    private const string Table = "t,y\n0,5\n1,5\n";

    private readonly Scratch scratch = new();

    public OutputTests()
    {
        Directory.CreateDirectory(scratch["d"]);
        scratch.Write("m.epi", Model);
        scratch.Write("d/sizes.csv", "size\n5\n");
        scratch.Write("d/data.csv", "t,seen\n0,4\n1,6\n");
        scratch.Write("d/fit.csv", "parameter,value\nk,2\n");
    }

    public void Dispose() => scratch.Dispose();

    [ToolFact("ln")]
    public void An_input_is_recognised_under_any_name()
    {
        Shell(
            """
            ln -s d alias; ln -s alias/data.csv one.csv; ln -s ../one.csv d/two.csv; ln d/fit.csv hard.csv
            ln -s d/fit.csv fit.svg; ln -s m.epi m.html; ln -s m.epi part.csv.shard
            """
        );
        string[] commands =
        [
            "fit m.epi --data d/data.csv --out alias/data.csv",
            "fit m.epi --data d/data.csv --out alias/two.csv",
            "fit m.epi --data d/two.csv --out d/data.csv",
            "run m.epi --out alias/sizes.csv",
            "run m.epi --parameters d/fit.csv --out hard.csv",
            "run m.epi --parameters d/fit.csv --plot fit.svg",
            "run m.epi --shard 1/1 --out part.csv",
            "report m.epi --out m.html",
            "export m.epi --out m.html",
        ];

        Assert.All(commands, command => AssertRefused(command, "one of the inputs"));
    }

    [ToolFact("ln")]
    public void A_merge_keeps_its_shards_and_their_descriptions()
    {
        Run("run m.epi --shard 1/1 --out d/part.csv").AssertSuccess();
        Shell("ln -s d alias; ln -s d/part.csv.shard whole.csv");

        AssertRefused("merge d/part.csv --out alias/part.csv", "one of the inputs");
        AssertRefused("merge d/part.csv --out whole.csv", "one of the inputs");
    }

    [ToolFact("ln")]
    public void Two_outputs_cannot_be_one_file()
    {
        Shell("ln -s table.csv picture.svg");

        AssertRefused("run m.epi --out table.csv --plot picture.svg", "the same file");
        AssertRefused("converge m.epi --out both.svg --plot both.svg", "the same file");
        AssertRefused("new school_flu --out school_flu.csv", "the same file");
    }

    [ToolFact("mkfifo")]
    public void A_shard_cannot_go_into_a_pipe()
    {
        Shell("mkfifo part.csv");

        AssertRefused("run m.epi --shard 1/1 --out part.csv", "two ordinary files");
    }

    [ToolFact("sh")]
    public void A_log_is_added_to_under_any_name()
    {
        const string script = """
            echo first > log.csv
            epilang run m.epi --out log.csv >> log.csv
            epilang run m.epi --out /dev/fd/3 3>> log.csv
            """;

        Shell(script);

        Assert.Equal("first\n" + Table + Table, File.ReadAllText(scratch["log.csv"]));
    }

    [ToolFact("sh")]
    public void A_descriptor_takes_the_format_named_and_keeps_its_place()
    {
        Shell("{ echo before; epilang run m.epi --out /dev/fd/1 --format tsv; echo after; } > log");

        Assert.Equal($"before\n{Table.Replace(',', '\t')}after\n", File.ReadAllText(scratch["log"]));
    }

    [Fact]
    public void A_fit_is_not_saved_over_a_table_of_its_model()
    {
        var fit = EpiModel.Load(scratch["m.epi"]).Fit(scratch["d/data.csv"]);

        var failure = Assert.Throws<EpiLangException>(() => fit.Save(scratch["d/sizes.csv"]));

        Assert.Contains("one of the inputs", failure.Message);
    }

    [ToolFact("sh")]
    public void A_fit_and_an_import_go_into_a_pipe()
    {
        Run("export m.epi --out m.xml").AssertSuccess();

        string piped = Shell(
            "epilang import m.xml --out /dev/fd/1; epilang fit m.epi --data d/data.csv --out /dev/fd/1"
        );

        Assert.Contains("simulate ", piped);
        Assert.Contains("parameter,value,lower,upper", piped);
    }

    private string Shell(string script) => Tools.Run("sh", scratch.Folder, "-ec", script).AssertSuccess().Output;

    /// <summary>Each word with a dot in it is a file of the scratch folder.</summary>
    private CommandResult Run(string command) =>
        Scratch.RunEpilang([.. CommandLine.Words(command).Select(word => word.Contains('.') ? scratch[word] : word)]);

    private void AssertRefused(string command, string cause)
    {
        var outcome = Run(command);

        Assert.Contains(cause, outcome.Error);
        Assert.Equal(BadOptions, outcome.ExitCode);
    }
}
