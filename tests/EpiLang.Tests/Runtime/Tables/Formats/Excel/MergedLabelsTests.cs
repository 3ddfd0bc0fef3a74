using static EpiLang.Tests.Runtime.Tables.Formats.StoredTables;

namespace EpiLang.Tests.Runtime.Tables.Formats.Excel;

public sealed class MergedLabelsTests
{
    [Theory]
    [InlineData("Region", "t='str'", "North", "North")]
    [InlineData("Age", "t='str'", "0-4", "0-4")]
    [InlineData("Onset", "s='1'", "43891", "2020-03-01")]
    [InlineData("Onset", "t='str'", "01.03.2020", "01.03.2020")]
    [InlineData("Year", "", "2020", "=2020")]
    [InlineData("MMWR week", "", "12", "=12")]
    [InlineData("Cases", "", "2020", "")]
    [InlineData("Cases per week", "", "12", "")]
    [InlineData("Cases", "t='str'", "1,234", "")]
    public void LabelsAreRepeatedAndCountsAreNot(string heading, string type, string value, string expectedBelow)
    {
        var workbook = new XlsxBuilder(
            $"""
            <row><c r='B1' t='str'><v>{heading}</v></c></row>
            <row><c><v>1</v></c><c {type}><v>{value}</v></c><c><v>7</v></c></row>
            <row><c><v>2</v></c><c/><c><v>8</v></c></row>
            <row><c><v>3</v></c><c/><c><v>9</v></c></row>
            """
        )
        {
            Merges = ["B2:B3"],
        };

        Assert.Equal([$"3: =2|{expectedBelow}|=8", "4: =3||=9"], RowsOf(workbook)[2..]);
    }

    [Fact]
    public void AYearThatLeadsItsRowNeedsNoHeading()
    {
        var workbook = new XlsxBuilder("<row><c><v>2020</v></c><c><v>1</v></c></row><row><c/><c><v>2</v></c></row>")
        {
            Merges = ["A1:A2"],
        };

        Assert.Equal(["1: =2020|=1", "2: =2020|=2"], RowsOf(workbook));
    }

    [Fact]
    public void AMergedTitleStaysOneCell()
    {
        var workbook = new XlsxBuilder("<row><c t='str'><v>Title</v></c></row><row/><row><c/><c><v>2</v></c></row>")
        {
            Merges = ["A1:D2"],
        };

        Assert.Equal(["1: Title", "3: |=2"], RowsOf(workbook));
    }
}
