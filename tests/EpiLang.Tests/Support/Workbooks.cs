using System.IO.Compression;

namespace EpiLang.Tests.Support;

internal static class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>An .xlsx file. Each sheet is given as comma-separated lines, and starts in column B.</summary>
    public static byte[] Of(params string[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{Each(sheets, (_, k) => $"<sheet name='S{k}' sheetId='{k + 1}' r:id='r{k}'/>")}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + Each(sheets, (_, k) =>
                        $"<Relationship Id='r{k}' Type='{Links}/worksheet' Target='worksheets/{k}.xml'/>"
                    )
                    + "</Relationships>"
            );
            foreach (var (k, sheet) in sheets.Index())
                Add(
                    $"xl/worksheets/{k}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{Each(sheet.Split('\n'), Row)}</sheetData></worksheet>"
                );
        }
        return bytes.ToArray();
    }

    private static string Each(string[] items, Func<string, int, string> write) => string.Concat(items.Select(write));

    private static string Row(string row, int r) =>
        $"<row r='{r + 1}'>"
        + Each(row.Split(','), (cell, c) =>
            $"<c r='{(char)('B' + c)}{r + 1}'"
            + (char.IsDigit(cell[0]) ? $"><v>{cell}</v></c>" : $" t='inlineStr'><is><t>{cell}</t></is></c>")
        )
        + "</row>";
}
