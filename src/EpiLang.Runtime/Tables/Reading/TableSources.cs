using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Formats.Delimited;
using EpiLang.Runtime.Tables.Formats.Excel;
using EpiLang.Runtime.Tables.Formats.ParquetFiles;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>The formats that can be read. Each is recognised by the file's content, whatever its extension.</summary>
internal static class TableSources
{
    /// <summary>The sheets of a workbook, or else the file's one table.</summary>
    public static IReadOnlyList<TableSource> In(InputFile file)
    {
        var firstBytes = file.FirstBytes();
        if (Workbooks.Recognises(firstBytes))
            return Workbooks.Open(file.Path, file.Unpacked().OpenStream);
        if (ParquetSource.Recognises(firstBytes))
            return [ParquetSource.Open(file.Path, file.Unpacked().OpenStream)];
        return [TextSource.Open(file)];
    }
}
