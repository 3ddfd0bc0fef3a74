using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Formats.Excel;
using EpiLang.Tests.Runtime.Tables.Formats.Excel;

namespace EpiLang.Tests.Runtime.Tables.Formats;

/// <summary>Reads workbooks and Parquet files through their cursors.</summary>
internal static class StoredTables
{
    public static IReadOnlyList<TableSource> OpenWorkbook(byte[] bytes) =>
        Workbooks.Open("book.xlsx", () => new MemoryStream(bytes));

    public static List<string> RowsOf(XlsxBuilder workbook) => RowsOf(OpenWorkbook(workbook.ToBytes())[0]);

    /// <summary>Each row as in "2: North|=12", with its line first and "=" before each stored number.</summary>
    public static List<string> RowsOf(TableSource source)
    {
        using var cursor = source.OpenRows();
        var rows = new List<string>();
        while (cursor.MoveNext())
        {
            var cells = Enumerable.Range(0, cursor.CellCount).Select(column => CellOf(cursor, column));
            rows.Add($"{cursor.Line}: {string.Join('|', cells)}");
        }
        return rows;
    }

    /// <summary>A file beside the tests, which another program wrote.</summary>
    public static byte[] ReadSample(string name) =>
        File.ReadAllBytes(Path.Combine(RepositoryRoot, "tests/EpiLang.Tests/Runtime/Tables/Formats", name));

    /// <summary>Copies of a file, in each of which one byte is changed at random.</summary>
    public static IEnumerable<byte[]> DamagedCopies(byte[] file, int count)
    {
        var random = new Random(1);
        for (int i = 0; i < count; i++)
        {
            byte[] copy = [.. file];
            copy[random.Next(copy.Length)] ^= (byte)random.Next(1, 256);
            yield return copy;
        }
    }

    private static string CellOf(RowCursor cursor, int column) =>
        (cursor.IsStoredNumber(column) ? "=" : "") + cursor[column].ToString();
}
