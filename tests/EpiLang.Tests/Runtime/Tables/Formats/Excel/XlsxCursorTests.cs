using static EpiLang.Tests.Runtime.Tables.Formats.StoredTables;

namespace EpiLang.Tests.Runtime.Tables.Formats.Excel;

public sealed class XlsxCursorTests
{
    [Theory]
    [InlineData("<c><v>1.2340000000000000E3</v></c>", "=1234")]
    [InlineData("<c><v>0.30000000000000004</v></c>", "=0.30000000000000004")]
    [InlineData("<c t='inlineStr'><is><t> 1.234 </t></is></c>", "1.234")]
    [InlineData("<c t='inlineStr'><is><t>a_x000D_b_x005F_x000D_</t></is></c>", "a\rb_x000D_")]
    [InlineData("<c t='s'><v>1</v></c>", "New cases")]
    [InlineData("<c t='b'><v>0</v></c>", "FALSE")]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c><f>1-1</f><v>0</v></c>", "=0")]
    [InlineData("<c><f>1+1</f><v/></c>", "#FORMULA-WITHOUT-VALUE")]
    [InlineData("<c><f t='shared' si='0'/></c>", "#FORMULA-WITHOUT-VALUE")]
    [InlineData("<c t='str'><f>T(1)</f><v></v></c><c><v>1</v></c>", "|=1")]
    [InlineData("<c t='d' s='1'><v>2020-03-01T00:00:00.000Z</v></c>", "2020-03-01")]
    [InlineData("<c t='d' s='1'><v>2020-03-01T00:30:00+02:00</v></c>", "2020-03-01T00:30:00")]
    [InlineData("<c/><c r='C1'><v>1</v></c><c><v>2</v></c><c r='Z1' s='1'/>", "||=1|=2")]
    public void CellsAreReadInBothKindsOfOpenXml(string cells, string expected)
    {
        var usual = new XlsxBuilder($"<row>{cells}</row>")
        {
            SharedStrings = """
                <si/>
                <si><r><rPr><b/></rPr><t>New</t></r><r><t> </t></r><r><t>cases</t></r><rPh><t>guide</t></rPh></si>
                """,
        };
        var strict = usual with { Namespace = XlsxBuilder.Strict };

        Assert.Equal([$"1: {expected}"], RowsOf(usual));
        Assert.Equal([$"1: {expected}"], RowsOf(strict));
    }

    // Serial 43891 is 1 March 2020: 18,322 days after 1 January 1970, which is serial 25569.
    [Theory]
    [InlineData("14", "43891", "2020-03-01")]
    [InlineData("14", "43890.99999999999", "2020-03-01")]
    [InlineData("22", "43891.75", "2020-03-01T18:00:00")]
    [InlineData("31", "43891", "2020-03-01")]
    [InlineData("17", "43891", "2020-03-01")]
    [InlineData("mmm\\-yy", "43892", "2020-03-02")]
    [InlineData("[$-409]mmmm\\ yyyy;@", "43891", "2020-03-01")]
    [InlineData("yyyy\"年\"m\"月\"", "43891", "2020-03-01")]
    [InlineData("[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "43891", "2020-03-01")]
    [InlineData("TT.MM.JJJJ", "43891", "2020-03-01")]
    [InlineData("h:mm AM/PM", "0.75", "18:00:00")]
    [InlineData("mm:ss.0", "0.5", "12:00:00")]
    [InlineData("[h]:mm", "1.5", "36:00:00")]
    [InlineData("14", "59", "1900-02-28")]
    [InlineData("14", "60", "1900-02-29")]
    [InlineData("14", "61", "1900-03-01")]
    [InlineData("14", "1e300", "=1E+300")]
    [InlineData("General\" days\"", "7", "=7")]
    [InlineData("[Red]#,##0_);\\(0\\)", "7", "=7")]
    [InlineData("0.00E+00", "7", "=7")]
    public void TheFormatTellsDatesFromNumbers(string format, string stored, string expected)
    {
        var workbook = new XlsxBuilder($"<row><c s='1'><v>{stored}</v></c></row>") { Format = format };

        Assert.Equal([$"1: {expected}"], RowsOf(workbook));
    }

    [Theory]
    [InlineData("1", "2020-03-01")]
    [InlineData("true", "2020-03-01")]
    [InlineData("false", "2016-02-29")]
    public void DatesMayCountFrom1904(string flag, string expected)
    {
        var workbook = new XlsxBuilder("<row><c s='1'><v>42429</v></c></row>")
        {
            Settings = $"<workbookPr date1904='{flag}'/><extLst><ext><workbookPr/></ext></extLst>",
        };

        Assert.Equal([$"1: {expected}"], RowsOf(workbook));
    }

    [Fact]
    public void AZeroThatAwaitsCalculationIsNoValue()
    {
        var workbook = new XlsxBuilder("<row><c><f>1+1</f><v>0</v></c><c><v>0</v></c></row>")
        {
            Settings = "<calcPr fullCalcOnLoad='1'/>",
        };

        Assert.Equal(["1: #FORMULA-WITHOUT-VALUE|=0"], RowsOf(workbook));
    }

    [Fact]
    public void EmptyRowsAndCommentsAreSkippedButCounted()
    {
        var workbook = new XlsxBuilder(
            """
            <row><c t='str'><v># A note</v></c><c><v>1</v></c></row>
            <row/>
            <row><c><v>2</v></c></row>
            <row r='900'><c s='1'/></row>
            <row><c><v>3</v></c></row>
            """
        );

        Assert.Equal(["3: =2", "901: =3"], RowsOf(workbook));
    }

    [Fact]
    public void ElementsMayHavePrefixes()
    {
        var workbook = new XlsxBuilder("")
        {
            Sheet = $"""
                <x:worksheet xmlns:x='{XlsxBuilder.Usual}'>
                  <x:sheetData><x:row r='2'><x:c r='B2'><x:v>5</x:v></x:c></x:row></x:sheetData>
                </x:worksheet>
                """,
        };

        Assert.Equal(["2: |=5"], RowsOf(workbook));
    }
}
