namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>Opens Excel files, whose kind is told by their first bytes and not by their names.</summary>
internal static class Workbooks
{
    /// <summary>An .xlsx or .xlsm file is a zip archive.</summary>
    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    /// <summary>An .xls file is a compound file, and so is an .xlsx file that has a password.</summary>
    private static ReadOnlySpan<byte> CompoundFileSignature => [0xD0, 0xCF, 0x11, 0xE0];

    public static bool Recognises(ReadOnlySpan<byte> firstBytes) =>
        firstBytes.StartsWith(ZipSignature) || firstBytes.StartsWith(CompoundFileSignature);

    /// <summary>Every worksheet in the order of the tabs, hidden ones too. There is at least one.</summary>
    /// <param name="path">Names the file in messages.</param>
    /// <param name="open">Gives a new seekable stream of the file each time.</param>
    public static IReadOnlyList<TableSource> Open(string path, Func<Stream> open)
    {
        try
        {
            var sheets = IsZip(open) ? XlsxWorkbook.ListSheets(path, open) : XlsSheet.ListSheets(path, open);
            if (sheets.Count == 0)
                throw WorkbookErrors.NoWorksheet(path);

            return sheets;
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            throw WorkbookErrors.Damaged(path);
        }
    }

    private static bool IsZip(Func<Stream> open)
    {
        using var stream = open();
        return stream.ReadByte() == ZipSignature[0];
    }
}
