using System.Text;

namespace EpiLang.Tests.Runtime.Tables.Strata;

/// <summary>Reads a value for each stratum from tables in the many forms in which people save them.</summary>
public sealed class StrataReadingTests : IDisposable
{
    private const string BadTableCode = "EPI0603";

    // Each model reads the parameter 'size' from the file "t".
    private const string ColumnModel = """
        dimension age = [child, adult]
        parameter size[age] = read("t", "size")
        output x = 1
        """;

    private const string MatrixModel = """
        dimension age = [child, adult]
        parameter size[age, age] = read("t")
        output x = 1
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("age,size\nchild,1000.5\nadult,2\n")]
    [InlineData("size\n1000.5\n2")]
    [InlineData("size\n1000,5\n2")]
    [InlineData("\uFEFF Age ; SIZE \r\nADULT;2\r\n child ;1000,5\r\n")]
    [InlineData("age\tsize\nchild\t1.000,5\nadult\t2\n")]
    [InlineData("age,size\nchild,\"1,000.5\"\nadult,2\n")]
    [InlineData("sep=;\nage;size\nchild;1\u00A0000,5\nadult;2\n")]
    [InlineData("Population, by age\n\n# comment\ngroup,size,\nadult,2,\n,,\nchild,1000.5,\nSource: census\n")]
    [InlineData("\"size\"\n\"adult\"   2\n\"child\" 1.0005e3\n")]
    [InlineData("age size\nchild 1000,5\nadult 2\n")]
    public void A_column_is_read_however_it_was_saved(string table)
    {
        double[] sizes = ReadSizes(ColumnModel, table);

        Assert.Equal([1000.5, 2], sizes);
    }

    [Fact]
    public void A_heading_in_the_exact_spelling_wins_over_one_in_another_case()
    {
        const string table = "age,size,Size \nchild,1,2\nadult,2,3\n";

        double[] sizes = ReadSizes(ColumnModel, table);

        Assert.Equal([1, 2], sizes);
    }

    [Theory]
    [InlineData("age;size\nchild;1.234\nadult;2", ":2: '1.234' in column 'size' could be 1.234 or 1234")]
    [InlineData("age,size\nchild,\"1,234\"\nadult,2", "could be 1234 or 1.234")]
    [InlineData("age,size\nchild,1,5\nadult,2", ":2: this row has 3 cells")]
    [InlineData("age,size\nchild,many\nadult,2", ":2: 'many' in column 'size' is not a number")]
    [InlineData("age,size\nchild,\nadult,2", ":2: column 'size' has no value")]
    [InlineData("age,size\nchild,1\nadult,2\nelder,3", "3 rows, but [age] needs 2")]
    [InlineData("age,size\nchild,1\nadlut,2", "did you mean 'adult'?")]
    [InlineData("age,size\nchild,1\nchild,2", "twice")]
    [InlineData("age,SIZE,Size\nchild,1,2\nadult,2,3\n", "columns 2 and 3")]
    [InlineData("age,sise\nchild,1\nadult,2", "did you mean 'sise'?")]
    [InlineData("age,size\n\"child,1\nadult,2", "quotation mark")]
    public void What_is_ambiguous_is_refused_with_its_place(string table, string cause) =>
        AssertFails(BadTableCode, () => ReadSizes(ColumnModel, table), cause);

    [Fact]
    public void A_long_table_fills_two_dimensions()
    {
        const string model = """
            dimension age = [child, adult]
            dimension sex = [f, m]
            parameter size[age, sex] = read("t", "n")
            output x = 1
            """;
        const string table = """
            sex,age,n
            m,adult,4
            f,child,1
            f,adult,3
            m,child,2
            """;

        double[] sizes = ReadSizes(model, table);

        Assert.Equal([1, 2, 3, 4], sizes);
    }

    [Fact]
    public void Numbered_rows_are_matched_under_any_heading()
    {
        const string model = """
            dimension age = 1..3
            compartment X[age] = read("t", "n")
            """;
        const string table = """
            group,n
            3,30
            1,10
            2,20
            """;
        scratch.Write("t", table);

        var result = EpiModel.Parse(model, scratch["m.epi"]).Run();

        Assert.Equal(10, result.Last("X[1]"));
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_column()
    {
        byte[] workbook = SimpleWorkbook.Of("About", "age,size\nadult,2\nchild,1.234");

        double[] sizes = ReadSizes(ColumnModel, workbook);

        Assert.Equal([1.234, 2], sizes);
    }

    [Theory]
    [InlineData("1.5,2\n3,4\n")]
    [InlineData("1,5;2\n3;4")]
    [InlineData("1.5 2\n3   4\n")]
    [InlineData(",adult,child\nadult,4,3\nchild,2,1.5\n")]
    [InlineData("age;child;adult\nadult;3;4\nchild;1,5;2\n")]
    [InlineData("child,adult\n1.5,2\n3,4\n")]
    [InlineData("child,1.5,2\nadult,3,4\n")]
    [InlineData(",0,1\n0,1.5,2\n1,3,4\n")]
    [InlineData("Contacts\n\n1.5,2\n3,4\n")]
    [InlineData("\"child\" \"adult\"\n\"child\" 1.5 2\n\"adult\" 3 4\n")]
    public void A_matrix_is_read_with_or_without_labels(string table)
    {
        byte[] utf16WithoutByteOrderMark = Encoding.Unicode.GetBytes(table);

        double[] sizes = ReadSizes(MatrixModel, utf16WithoutByteOrderMark);

        Assert.Equal([1.5, 2, 3, 4], sizes);
    }

    [Theory]
    [InlineData("1,2,3\n4,5,6\n7,8,9", "3 x 3 numbers, but [age, age] needs 2 x 2")]
    [InlineData("5,2\n3,4\n7,8", "3 x 2")]
    [InlineData("adult,child\n1,2\n3,4", "order of the rows is unclear")]
    public void A_matrix_that_does_not_fit_is_refused(string table, string cause) =>
        AssertFails(BadTableCode, () => ReadSizes(MatrixModel, table), cause);

    private double[] ReadSizes(string model, string table) => ReadSizes(model, Encoding.UTF8.GetBytes(table));

    /// <summary>The elements of the model's parameter 'size', when the file "t" holds the table.</summary>
    private double[] ReadSizes(string model, byte[] table)
    {
        scratch.Write("t", table);
        var result = EpiModel.Parse(model, scratch["m.epi"]).Run(new RunOptions { To = 0, Columns = ["size"] });

        var columnsAfterTime = result.Columns.Skip(1);
        return [.. columnsAfterTime.Select(result.Last)];
    }
}
