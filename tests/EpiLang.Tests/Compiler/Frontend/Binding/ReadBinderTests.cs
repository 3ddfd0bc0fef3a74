namespace EpiLang.Tests.Compiler.Frontend.Binding;

public sealed class ReadBinderTests : IDisposable
{
    private const string Mobility = """
        country,sub_region_1,date,transit
        A,,2020-03-01,0
        A,,2020-03-02,-10
        A,North,2020-03-01,-1
        A,North,2020-03-02,-11
        """;

    private const string Population = """
        SEX,AGE,POP
        1,2,60
        1,0,50
        1,1,55
        1,999,165
        2,0,40
        2,1,41
        2,2,42
        2,999,123
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("where: \"sub_region_1=\"", 0, -10)]
    [InlineData("where: \"country=A\", where: \"sub_region_1=North\"", -1, -11)]
    [InlineData("rows: \"sum\"", -1, -21)]
    public void A_curve_takes_the_rows_that_its_arguments_keep(string arguments, double first, double second)
    {
        string model = $"""
            output m = ramp(t, read("d.csv", "transit", {arguments}))
            simulate from = 2020-03-01, to = 1, every = 1
            """;

        Assert.Equal([first, second], Load(model, Mobility).Run()["m"]);
    }

    [Fact]
    public void A_curve_takes_the_flags_for_times()
    {
        const string model = """
            output m = steps(t, read("d.csv", "v", time: "Y,W", weeks: "mmwr"))
            simulate from = 2020-03-12, to = 2, every = 1
            """;

        // Week 11 ends on Saturday, 14 March.
        Assert.Equal([5, 5, 8], Load(model, "Y,W,v\n2020,10,5\n2020,11,8").Run()["m"]);
    }

    [Theory]
    [InlineData("t,age,doses\n0,child,1\n0,adult,10\n2,adult,20\n3,child,0")]
    [InlineData("t,group,doses\n0,child,1\n0,adult,10\n2,adult,20\n3,child,0")]
    [InlineData("t,doses[child],doses[adult]\n0,1,10\n2,,20\n3,0,")]
    public void Each_stratum_follows_its_own_curve(string table)
    {
        const string model = """
            dimension age = [child, adult]
            dimension region = 1..2
            let doses[a in age] = steps(t, read("d.csv", "doses"))
            compartment V[age], W[region, age]
            flow [a in age]: -> V[a] @ doses[a]
            flow [r in region, a in age]: -> W[r, a] @ r * steps(t, read("d.csv", "doses"))
            simulate to = 5
            """;

        var result = Load(model, table).Run();

        double[] totals = [result.Last("V[child]"), result.Last("V[adult]"), result.Last("W[2,adult]")];
        AssertClose([3 * 1, 2 * 10 + 3 * 20, 2 * 80], totals, relative: 1e-9);
    }

    [Fact]
    public void The_rows_of_one_stratum_serve_the_others_only_if_asked()
    {
        static string Model(string arguments) =>
            $"""
                dimension age = [child, adult]
                output doses[a in age] = steps(t, read("d.csv", "doses"{arguments}))
                """;
        const string table = "t,age,doses\n0,adult,7";

        Assert.Equal(7, Load(Model(", where: \"age=adult\""), table).Run().Last("doses[child]"));
        AssertFails("EPI0603", () => Load(Model(""), table), "'doses[child]' holds no value");
    }

    [Fact]
    public void A_kept_row_without_its_value_is_no_footnote() =>
        AssertFails(
            "EPI0603",
            () => Load("state X = read(\"d.csv\", \"n\", where: \"k=a\")", "k,n\na,\nb,4"),
            "no value"
        );

    [Fact]
    public void Long_curves_of_many_strata_are_integrated_exactly()
    {
        const string model = """
            dimension region = 1..20
            compartment V[region]
            flow [r in region]: -> V[r] @ steps(t, read("d.csv", "doses"))
            simulate to = 100
            """;
        var rows =
            from region in Enumerable.Range(1, 20)
            from t in Enumerable.Range(0, 100)
            select $"{t},{region},{region * t}";

        var result = Load(model, "t,region,doses\n" + string.Join('\n', rows)).Run();

        const double sumOfDays = 99 * 100 / 2;
        AssertClose([sumOfDays, 20 * sumOfDays], [result.Last("V[1]"), result.Last("V[20]")], relative: 1e-9);
    }

    [Theory]
    [InlineData("where: \"SEX=1\", where: \"AGE=0..2\"", 50, 55, 60)]
    [InlineData("where: \"AGE=..84\", rows: \"sum\"", 90, 96, 102)]
    public void Values_are_filtered_and_added_by_their_labels(string arguments, params int[] expected)
    {
        string model = $"""
            dimension year = 0..2
            compartment X[year] = read("d.csv", "POP", {arguments})
            """;

        var result = Load(model, Population).Run();

        Assert.Equal(expected, Enumerable.Range(0, 3).Select(year => (int)result.Last($"X[{year}]")));
    }

    [Fact]
    public void Of_two_columns_with_a_dimensions_numbers_only_a_filtered_one_is_taken()
    {
        static string Model(string arguments) =>
            $"""
                dimension year = 0..1
                compartment X[year] = read("d.csv", "POP", rows: "sum"{arguments})
                """;
        const string table = "SEX,AGE,POP\n0,0,1\n0,1,20\n1,0,300\n1,1,4000";

        Assert.Equal(301, Load(Model(", where: \"AGE=0..1\""), table).Run().Last("X[0]"));
        AssertFails("EPI0603", () => Load(Model(""), table), "no column holds the labels of 'year'");
    }

    [Theory]
    [InlineData("Total,50")]
    [InlineData(",50")]
    public void A_last_row_of_totals_is_skipped_with_a_warning(string footer)
    {
        const string model = """
            dimension age = [child, adult]
            compartment X[age] = read("d.csv", "size")
            """;

        var loaded = Load(model, $"age,size\nadult,40\nchild,10\n{footer}");

        Assert.Equal(10, loaded.Run().Last("X[child]"));
        Assert.Contains(loaded.Warnings, warning => warning.Message.Contains("seems to hold totals"));
    }

    [Fact]
    public void A_filter_picks_one_of_several_matrices()
    {
        const string model = """
            dimension age = [child, adult]
            compartment C[age, age] = read("d.csv", where: "setting=work")
            """;
        const string table = "setting,age,child,adult\nhome,child,1,2\nhome,adult,3,4\nwork,adult,7,8\nwork,child,5,6";

        Assert.Equal(6, Load(model, table).Run().Last("C[child,adult]"));
    }

    [Theory]
    [InlineData("", "where: \"sub_region_1=\"")]
    [InlineData(", wher: \"country=A\"", "did you mean 'where'?")]
    [InlineData(", where: \"country\"", "a name, '=' and a value")]
    [InlineData(", rows: \"mean\"", "write \"sum\"")]
    [InlineData(", weeks: \"cdc\"", "\"iso\" or \"mmwr\"")]
    [InlineData(", time: \"date\", time: \"t\"", "'time' twice")]
    [InlineData(", sheet: \"All\"", "not a workbook")]
    [InlineData(", where: 3", "a text in quotes")]
    public void A_mistake_is_refused_with_the_argument_to_write(string arguments, string mention)
    {
        string model = $"""
            output m = ramp(t, read("d.csv", "transit"{arguments}))
            simulate from = 2020-03-01
            """;

        var failure = Assert.Throws<EpiLangException>(() => Load(model, Mobility));

        Assert.Contains(mention, Assert.Single(failure.Diagnostics).ToString());
    }

    private EpiModel Load(string model, string table)
    {
        scratch.Write("d.csv", table);
        return EpiModel.Load(scratch.Write("m.epi", model));
    }
}
