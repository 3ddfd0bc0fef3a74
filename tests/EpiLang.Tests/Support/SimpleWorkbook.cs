using System.IO.Compression;

namespace EpiLang.Tests.Support;

/// <summary>Builds the smallest .xlsx files that the reader accepts, so that tests need no binary fixtures.</summary>
internal static class SimpleWorkbook
{
    private const string SpreadsheetNamespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string LinkNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string PackageNamespace = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <summary>Tables start here and not in column A, so that the reader must cope with an empty margin.</summary>
    private const char FirstColumn = 'B';

    /// <summary>A fixed time makes the bytes the same on every run.</summary>
    private static readonly DateTime LastWriteTime = new(2020, 1, 1);

    /// <summary>An .xlsx file. Each sheet is given as comma-separated lines.</summary>
    public static byte[] Of(params string[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            AddEntry(zip, "xl/workbook.xml", WorkbookXml(sheets.Length));
            AddEntry(zip, "xl/_rels/workbook.xml.rels", RelationshipsXml(sheets.Length));
            for (int i = 0; i < sheets.Length; i++)
                AddEntry(zip, $"xl/worksheets/{i}.xml", SheetXml(sheets[i]));
        }
        return bytes.ToArray();
    }

    private static void AddEntry(ZipArchive zip, string name, string xml)
    {
        var entry = zip.CreateEntry(name);
        entry.LastWriteTime = LastWriteTime;
        using var writer = new StreamWriter(entry.Open());
        writer.Write(xml);
    }

    private static string WorkbookXml(int sheetCount)
    {
        var sheets = Enumerable.Range(0, sheetCount).Select(i => $"<sheet name='S{i}' sheetId='{i + 1}' r:id='r{i}'/>");
        return $"<workbook xmlns='{SpreadsheetNamespace}' xmlns:r='{LinkNamespace}'>"
            + $"<sheets>{string.Concat(sheets)}</sheets></workbook>";
    }

    private static string RelationshipsXml(int sheetCount)
    {
        var links = Enumerable
            .Range(0, sheetCount)
            .Select(i => $"<Relationship Id='r{i}' Type='{LinkNamespace}/worksheet' Target='worksheets/{i}.xml'/>");
        return $"<Relationships xmlns='{PackageNamespace}'>{string.Concat(links)}</Relationships>";
    }

    private static string SheetXml(string lines)
    {
        var rows = lines.Split('\n').Select((line, index) => RowXml(line, rowNumber: index + 1));
        return $"<worksheet xmlns='{SpreadsheetNamespace}'><sheetData>{string.Concat(rows)}</sheetData></worksheet>";
    }

    private static string RowXml(string line, int rowNumber)
    {
        var cells = line.Split(',').Select((text, index) => CellXml(text, (char)(FirstColumn + index), rowNumber));
        return $"<row r='{rowNumber}'>{string.Concat(cells)}</row>";
    }

    private static string CellXml(string text, char columnLetter, int rowNumber)
    {
        string address = $"{columnLetter}{rowNumber}";
        bool isNumber = char.IsDigit(text[0]);
        return isNumber
            ? $"<c r='{address}'><v>{text}</v></c>"
            : $"<c r='{address}' t='inlineStr'><is><t>{text}</t></is></c>";
    }
}
