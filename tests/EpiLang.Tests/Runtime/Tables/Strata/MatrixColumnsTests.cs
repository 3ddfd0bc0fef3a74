namespace EpiLang.Tests.Runtime.Tables.Strata;

/// <summary>Reads matrices among other columns. A number such as 21 belongs in row 2 and column 1.</summary>
public sealed class MatrixColumnsTests : IDisposable
{
    private const string TwoAges = "[child, adult]";
    private const string ThreeAges = "[child, adult, old]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(TwoAges, "adult,child,age\n22,21,adult\n12,11,child")]
    [InlineData(TwoAges, "child,group,adult\n21,adult,22\n11,child,12")]
    [InlineData(TwoAges, "11,12,child\n21,22,adult")]
    [InlineData(TwoAges, "child,adult\n21,22,adult\n11,12,child")]
    [InlineData(TwoAges, ",child,adult,total\nadult,21,22,43\nchild,11,12,23")]
    [InlineData(TwoAges, "child,adult,Total\n11,12,23\n21,22,43")]
    [InlineData(TwoAges, "country,age,child,adult,note\nFR,adult,21,22,\nFR,child,11,12,rough")]
    [InlineData(TwoAges, ",group,child,adult\n0,adult,21,22\n1,child,11,12")]
    [InlineData(TwoAges, "\"group\" \"child\" \"adult\"\n\"1\" \"adult\" 21 22\n\"2\" \"child\" 11 12")]
    [InlineData("1..2", "2,1,group\n22,21,2\n12,11,1")]
    [InlineData("1..2", ",age,1,2\n1,2,21,22\n2,1,11,12")]
    public void Labels_may_be_in_any_column_among_others(string strata, string table)
    {
        var model = Load(strata, table);

        Assert.Equal([11, 12, 21, 22], MatrixOf(model));
        Assert.Empty(TableWarningsOf(model));
    }

    [Theory]
    [InlineData(",child,adult,old\nchild,11,12,13\nadult,21,22,23", "column 'old' is left out")]
    [InlineData("child,adult,who\n11,12,kids\n21,22,parents", "the rows are taken in order")]
    public void A_column_that_may_have_been_meant_is_left_out_with_a_warning(string table, string warning)
    {
        var model = Load(TwoAges, table);

        Assert.Equal([11, 12, 21, 22], MatrixOf(model));
        Assert.Contains(warning, Assert.Single(TableWarningsOf(model)).Message);
    }

    [Theory]
    [InlineData(TwoAges, "child,11,12,23\nadult,21,22,43", "2 x 3 numbers")]
    [InlineData(TwoAges, ",child,adult\nchild,11,5,12\nadult,21,5,22", "2 x 3 numbers")]
    [InlineData(TwoAges, "a,child,adult,b\nchild,11,12,adult\nadult,21,22,child", "2 x 3 numbers")]
    [InlineData(TwoAges, "1,2,old\n11,12,child\n21,22,adult", "3 x 3 numbers")]
    [InlineData(TwoAges, "child,adult,group\n11,12,child\n21,22,adlut", "did you mean 'adult'?")]
    [InlineData(TwoAges, "adult,child,total\n12,11,23\n22,21,43", "order of the rows is unclear")]
    [InlineData(ThreeAges, "adult,child\nchild,1,2,3\nadult,4,5,6\nold,7,8,9", "2 headings")]
    [InlineData(ThreeAges, ",adult\nchild,1,2,3\nadult,4,5,6\nold,7,8,9", "2 headings")]
    [InlineData(ThreeAges, ",child,adult,old\nchild,1,2,3\nadult,4,5,6", "2 x 3 numbers")]
    public void What_is_ambiguous_is_refused(string strata, string table, string cause) =>
        AssertFails("EPI0603", () => Load(strata, table), cause);

    [Theory]
    [InlineData("Contacts,by age\nchild,1,2,3\nadult,4,5,6\nold,7,8,9")]
    [InlineData("Contacts,by age,,\nchild,1,2,3\nadult,4,5,6\nold,7,8,9")]
    [InlineData("Contacts,2020\n1,2,3\n4,5,6\n7,8,9")]
    public void A_title_of_several_cells_is_not_a_header(string table) =>
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8, 9], MatrixOf(Load(ThreeAges, table)));

    private EpiModel Load(string strata, string table)
    {
        scratch.Write("t.csv", table);
        string model = $"""
            dimension age = {strata}
            output C[age, age] = read("t.csv")
            """;
        return EpiModel.Parse(model, scratch["m.epi"]);
    }

    private static IEnumerable<Diagnostic> TableWarningsOf(EpiModel model) =>
        model.Warnings.Where(warning => warning.Code == "EPI0605");

    private static IEnumerable<double> MatrixOf(EpiModel model)
    {
        var result = model.Run(new() { To = 0 });
        return result.Columns.Skip(1).Select(result.Last);
    }
}
