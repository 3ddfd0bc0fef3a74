using System.IO.Compression;

namespace EpiLang.Tests.Runtime.Tables.Formats.Excel;

/// <summary>Builds an .xlsx file around pieces of XML. Its first tab is the sheet "Data".</summary>
internal sealed record XlsxBuilder(string Rows)
{
    public const string Usual = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    public const string Strict = "http://purl.oclc.org/ooxml/spreadsheetml/main";

    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public string Namespace { get; init; } = Usual;

    /// <summary>Follows the list of tabs.</summary>
    public string Settings { get; init; } = "";

    /// <summary>Their links may be "data", "chart", and "broken", a worksheet that is not XML.</summary>
    public string MoreTabs { get; init; } = "";

    public string SharedStrings { get; init; } = "";

    /// <summary>The format of style 1: a code, or the number of a built-in format.</summary>
    public string Format { get; init; } = "14";

    public string[] Merges { get; init; } = [];

    /// <summary>Replaces the whole of the sheet's part.</summary>
    public string Sheet { get; init; }

    /// <summary>A zip archive that is not compressed, so that a test can find and change its text.</summary>
    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }
        return bytes.ToArray();
    }

    public byte[] ToBytes() =>
        Zip(
            ("xl/workbook.xml", WorkbookXml()),
            ("xl/_rels/workbook.xml.rels", LinksXml()),
            ("xl/sheets/data.xml", Sheet ?? SheetXml()),
            ("xl/sheets/broken.xml", "<worksheet"),
            ("xl/strings.xml", $"<sst xmlns='{Namespace}'>{SharedStrings}</sst>"),
            ("xl/styles.xml", StylesXml())
        );

    private static string LinksXml() =>
        $"""
            <Relationships>
              <Relationship Id='data' Type='{Links}/worksheet' Target='/xl/sheets/Data.xml'/>
              <Relationship Id='broken' Type='{Links}/worksheet' Target='sheets/broken.xml'/>
              <Relationship Id='chart' Type='{Links}/chartsheet' Target='charts/1.xml'/>
              <Relationship Id='strings' Type='{Links}/sharedStrings' Target='../xl/strings.xml'/>
              <Relationship Id='styles' Type='{Links}/styles' Target='styles.xml'/>
            </Relationships>
            """;

    private string WorkbookXml() =>
        $"""
            <workbook xmlns='{Namespace}' xmlns:r='{Links}'>
              <sheets><sheet name='Data' sheetId='1' r:id='data'/>{MoreTabs}</sheets>{Settings}
            </workbook>
            """;

    private string SheetXml() =>
        $"""
            <worksheet xmlns='{Namespace}'>
              <dimension ref='A1:XFD1048576'/>
              <sheetData>{Rows}</sheetData>
              <mergeCells>{string.Concat(Merges.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>
            </worksheet>
            """;

    private string StylesXml() =>
        $"""
            <styleSheet xmlns='{Namespace}'>
              <numFmts><numFmt numFmtId='164' formatCode='{Format}'/></numFmts>
              <cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>
              <cellXfs><xf/><xf numFmtId='{(int.TryParse(Format, out int id) ? id : 164)}'><alignment/></xf></cellXfs>
            </styleSheet>
            """;
}
