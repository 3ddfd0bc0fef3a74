using System.Globalization;
using System.IO.Compression;
using System.Text;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using ExcelDataReader;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>The reader of Excel files. It gives one sheet as text, with numbers and dates in plain spelling.</summary>
internal static class Workbook
{
    // A small compressed file can unpack to more than memory holds, so the size of the file is not limit enough.
    private const long MaxUnpackedMegabytes = 500;
    private const long MaxCells = 20_000_000;

    private const long BytesPerMegabyte = 1 << 20;

    /// <summary>How far down a sheet its header is sought.</summary>
    private const int MaxRowsSearched = 50;

    /// <summary>An .xlsx file is a zip archive.</summary>
    private static ReadOnlySpan<byte> XlsxSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    public static bool Recognises(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith(XlsxSignature) || bytes.StartsWith(XlsSignature);

    /// <summary>
    /// Reads the sheet that has the wanted column or, if no column is wanted, the sheet that has a matrix.
    /// If no sheet fits, it reads the first, so that the caller can say what is missing from it.
    /// </summary>
    public static RawTable Read(string path, byte[] bytes, string? wantedColumn)
    {
        var sheets = ReadSheets(path, bytes);
        var candidates = sheets.FindAll(sheet =>
            wantedColumn is null ? HasMatrix(sheet) : HasColumn(sheet, wantedColumn)
        );
        if (candidates.Count > 1)
        {
            string names = Wording.List(candidates.Select(sheet => $"'{sheet.Name}'"));
            throw InputErrors.BadTable(
                new Place(path),
                $"the sheets {names} could each be the one to read",
                "save that sheet as a file of its own"
            );
        }

        var chosen = candidates.FirstOrDefault() ?? sheets.FirstOrDefault();
        return new RawTable(chosen?.Rows ?? [], CellLayout.Sheet);
    }

    /// <summary>A sheet of notes may hold a number here and there, but only a table has several in one row.</summary>
    private static bool HasMatrix(Sheet sheet) =>
        sheet.Rows.Exists(row => row.Cells.Count(NumberCells.LooksNumeric) > 1);

    private static bool HasColumn(Sheet sheet, string name)
    {
        string key = TableRow.ComparisonKey(name);
        var topCells = sheet.Rows.Take(MaxRowsSearched).SelectMany(row => row.Cells);
        return topCells.Any(cell => TableRow.ComparisonKey(cell) == key);
    }

    /// <summary>Reads all the sheets that are not empty.</summary>
    private static List<Sheet> ReadSheets(string path, byte[] bytes)
    {
        // ExcelDataReader needs the legacy code pages.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            CheckUnpackedSize(path, bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<Sheet>();
            long cellsRead = 0;
            do
            {
                var rows = ReadRows(path, reader, ref cellsRead);
                if (rows.Exists(row => row.FilledCount > 0))
                    sheets.Add(new Sheet(reader.Name, rows));
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not (EpiLangException or OutOfMemoryException))
        {
            // A damaged workbook fails in the zip, the XML or the reader, each with exceptions of its own.
            throw InputErrors.BadTable(
                new Place(path),
                "this is not an Excel workbook that can be read; it may be damaged, locked or of another kind",
                "save it again as xlsx or CSV"
            );
        }
    }

    private static void CheckUnpackedSize(string path, byte[] bytes)
    {
        if (!bytes.AsSpan().StartsWith(XlsxSignature))
            return;

        using var archive = new ZipArchive(new MemoryStream(bytes));
        long unpackedBytes = archive.Entries.Sum(entry => entry.Length);
        if (unpackedBytes > MaxUnpackedMegabytes * BytesPerMegabyte)
            throw TooLarge(path);
    }

    private static List<TableRow> ReadRows(string path, IExcelDataReader reader, ref long cellsRead)
    {
        var rows = new List<TableRow>();
        while (reader.Read())
        {
            // The row itself counts as a cell, so that rows without cells reach the limit too.
            cellsRead += reader.FieldCount + 1;
            if (cellsRead > MaxCells)
                throw TooLarge(path);

            var cells = new string[reader.FieldCount];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = CellText(reader.GetValue(column));

            bool isComment = cells.Length > 0 && cells[0].StartsWith("# ", StringComparison.Ordinal);
            rows.Add(new TableRow(Line: rows.Count + 1, isComment ? [] : cells));
        }
        return rows;
    }

    private static string CellText(object? value) =>
        value switch
        {
            null => "",
            DateTime date => DateText(date),
            IFormattable number => number.ToString(format: null, CultureInfo.InvariantCulture),
            _ => TableRow.Clean(value.ToString() ?? ""),
        };

    private static string DateText(DateTime date)
    {
        string format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss";
        return date.ToString(format, CultureInfo.InvariantCulture);
    }

    private static EpiLangException TooLarge(string path) =>
        InputErrors.BadTable(
            new Place(path),
            $"this workbook is past the limit of {Wording.Count(MaxCells)} cells or {MaxUnpackedMegabytes} MB unpacked",
            "save only the sheet that you need"
        );

    private sealed record Sheet(string Name, List<TableRow> Rows);
}
