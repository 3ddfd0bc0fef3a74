using System.Globalization;
using System.IO.Compression;
using System.Text;
using EpiLang.Runtime.Diagnostics;
using ExcelDataReader;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Reads the sheets of an Excel file as rows of text, with numbers and dates in their plain spelling.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 500 << 20,
        MostCells = 20_000_000;

    public static bool Recognises(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<(string Name, List<TableRow> Rows)> Read(string path, byte[] bytes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (bytes[0] == 'P' && UnpackedSize(bytes) > MostUnpackedBytes)
                throw TooLarge(path);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<(string, List<TableRow>)>();
            long cells = 0;
            do
            {
                var rows = new List<TableRow>();
                while (reader.Read())
                {
                    if ((cells += reader.FieldCount + 1) > MostCells)
                        throw TooLarge(path);
                    var row = new TableRow(
                        rows.Count + 1,
                        [.. Enumerable.Range(0, reader.FieldCount).Select(c => CellText(reader, c))]
                    );
                    rows.Add(row[0].StartsWith("# ", StringComparison.Ordinal) ? row with { Cells = [] } : row);
                }
                if (rows.Exists(row => row.Filled > 0))
                    sheets.Add((reader.Name, rows));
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

    private static long UnpackedSize(byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        return archive.Entries.Sum(entry => entry.Length);
    }

    private static EpiLangException TooLarge(string path) =>
        InputErrors.BadTable(
            new Place(path),
            $"this workbook is past the limit of {Wording.Count(MostCells)} cells or {MostUnpackedBytes >> 20} MB unpacked",
            "save only the sheet that you need"
        );

    private static string CellText(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
            var other => TableRow.Clean(other.ToString() ?? ""),
        };
}
