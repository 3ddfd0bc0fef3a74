using System.Text;

namespace EpiLang.Tests.Runtime.Tables.Reading;

public sealed class TableTests : IDisposable
{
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
    public void A_column_is_read_however_it_was_saved(string table) =>
        Assert.Equal([1000.5, 2], Read("size[age] = read(\"t\", \"size\")", Encoding.UTF8.GetBytes(table)));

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
    public void A_matrix_is_read_with_or_without_labels(string table) =>
        Assert.Equal([1.5, 2, 3, 4], Read("size[age, age] = read(\"t\")", Encoding.Unicode.GetBytes(table)));

    [Fact]
    public void A_long_table_fills_two_dimensions() =>
        Assert.Equal(
            [1, 2, 3, 4],
            Read(
                "size[age, sex] = read(\"t\", \"n\"); dimension sex = [f, m]",
                "sex,age,n\nm,adult,4\nf,child,1\nf,adult,3\nm,child,2"u8.ToArray()
            )
        );

    [Theory]
    [InlineData("age;size\nchild;1.234\nadult;2", ":2: '1.234' in column 'size' could be 1.234 or 1234")]
    [InlineData("age,size\nchild,\"1,234\"\nadult,2", "could be 1234 or 1.234")]
    [InlineData("age,size\nchild,1,5\nadult,2", ":2: this row has 3 cells")]
    [InlineData("age,size\nchild,many\nadult,2", ":2: 'many' in column 'size' is not a number")]
    [InlineData("age,size\nchild,\nadult,2", ":2: column 'size' has no value")]
    [InlineData("age,size\nchild,1\nadult,2\ntotal,3", "3 rows, but [age] needs 2")]
    [InlineData("age,size\nchild,1\nadlut,2", "did you mean 'adult'?")]
    [InlineData("age,size\nchild,1\nchild,2", "twice")]
    [InlineData("age,size,Size \nchild,1,2\nadult,2,3\n", null)]
    [InlineData("age,SIZE,Size\nchild,1,2\nadult,2,3\n", "columns 2 and 3")]
    [InlineData("age,sise\nchild,1\nadult,2", "did you mean 'sise'?")]
    [InlineData("age,size\n\"child,1\nadult,2", "quotation mark")]
    public void What_is_ambiguous_is_refused_with_its_place(string table, string? cause)
    {
        double[] Attempt() => Read("size[age] = read(\"t\", \"size\")", Encoding.UTF8.GetBytes(table));
        if (cause is null)
            Assert.Equal([1, 2], Attempt());
        else
            Fails("EPI0603", Attempt, cause);
    }

    [Theory]
    [InlineData("1,2,3\n4,5,6\n7,8,9", "3 x 3 numbers, but [age, age] needs 2 x 2")]
    [InlineData("5,2\n3,4\n7,8", "3 x 2")]
    [InlineData("adult,child\n1,2\n3,4", "order of the rows is unclear")]
    public void A_matrix_that_does_not_fit_is_refused(string table, string cause) =>
        Fails("EPI0603", () => Read("size[age, age] = read(\"t\")", Encoding.UTF8.GetBytes(table)), cause);

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_column() =>
        Assert.Equal(
            [1.234, 2],
            Read("size[age] = read(\"t\", \"size\")", Workbooks.Of("About", "age,size\nadult,2\nchild,1.234"))
        );

    [Fact]
    public void Numbered_rows_are_matched_under_any_heading()
    {
        scratch.Write("t", "group,n\n3,30\n1,10\n2,20");
        Assert.Equal(
            10,
            EpiModel
                .Parse("dimension age = 1..3; compartment X[age] = read(\"t\", \"n\")", scratch["m.epi"])
                .Run()
                .Last("X[1]")
        );
    }

    private double[] Read(string declaration, byte[] table)
    {
        scratch.Write("t", table);
        var result = EpiModel
            .Parse($"dimension age = [child, adult]\noutput x = 1\nparameter {declaration}", scratch["m.epi"])
            .Run(new() { To = 0, Columns = ["size"] });
        return [.. result.Columns.Skip(1).Select(result.Last)];
    }
}
