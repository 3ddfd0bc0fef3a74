namespace EpiLang.Tests.Cli.Commands;

/// <summary>The tables that 'epilang run' prints, in each text format.</summary>
public class TableFormatTests
{
    private static readonly string[] ShortRun = ["run", ExamplePath("sir"), "--to", "0.4", "--every", "0.1"];

    [Fact]
    public void Times_are_printed_as_they_would_be_typed()
    {
        string csv = Scratch.RunEpilang(ShortRun).AssertSuccess().Output;

        // In floating point, 3 * 0.1 is 0.30000000000000004.
        Assert.Equal(["t", "0", "0.1", "0.2", "0.3", "0.4"], CellsOfColumn(csv, column: 0));
    }

    [Fact]
    public void Csv_holds_the_exact_numbers()
    {
        const int columnOfI = 2;

        string csv = Scratch.RunEpilang(ShortRun).AssertSuccess().Output;

        var cellsUnderHeading = CellsOfColumn(csv, columnOfI).Skip(1);
        Assert.Equal(InfectedOfShortRun(), cellsUnderHeading.Select(ParseNumber));
    }

    [Fact]
    public void Tsv_differs_from_csv_only_in_its_separator()
    {
        string csv = Scratch.RunEpilang(ShortRun).AssertSuccess().Output;

        string tsv = Scratch.RunEpilang([.. ShortRun, "--format", "tsv"]).Output;

        Assert.Equal(csv.Replace(',', '\t'), tsv);
    }

    [Fact]
    public void Json_holds_the_exact_numbers()
    {
        var rows = Scratch.RunEpilang([.. ShortRun, "--format", "json"]).Json;

        var infected = rows.EnumerateArray().Select(row => row.GetProperty("I").GetDouble());
        Assert.Equal(InfectedOfShortRun(), infected);
    }

    [Fact]
    public void A_name_is_never_a_spreadsheet_formula()
    {
        const string model = """
            compartment `=1+1` = 1
            scenario `@x` { `=1+1` = 2 }
            """;
        const string cellThatStartsAFormula = "(^|[,\n])\"?[=@]";
        using var scratch = new Scratch();
        string modelPath = scratch.Write("m.epi", model);

        string csv = Scratch
            .RunEpilang("run", modelPath, "--scenario", "all", "--table", "final")
            .AssertSuccess()
            .Output;

        Assert.Contains("=1+1", csv);
        Assert.DoesNotMatch(cellThatStartsAFormula, csv);
    }

    [Fact]
    public void Json_has_null_for_an_infinite_number()
    {
        // The two runs differ by more than the largest double.
        using var scratch = new Scratch();
        string modelPath = scratch.Write("m.epi", "state y = 0");
        string drawsPath = scratch.Write("draws.csv", "draw,y\n1,-1.7e308\n2,1.7e308\n");

        var rows = Scratch
            .RunEpilang("run", modelPath, "--parameters", drawsPath, "--table", "stats", "--format", "json")
            .Json;

        Assert.Equal("null", rows[0].GetProperty("q95(y)").GetRawText());
    }

    /// <summary>The same run through the library, where the numbers never pass through text.</summary>
    private static double[] InfectedOfShortRun() => LoadExample("sir").Run(new() { To = 0.4, Every = 0.1 })["I"];

    private static IEnumerable<string> CellsOfColumn(string csv, int column)
    {
        string[] lines = csv.TrimEnd().Split('\n');
        return lines.Select(line => line.Split(',')[column]);
    }
}
