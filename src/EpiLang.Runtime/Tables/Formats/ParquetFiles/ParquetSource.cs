namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>
/// A Parquet file as a table whose first row is the names of the columns. No type of Parquet.Net is named here, so
/// that recognising a file does not load that library.
/// </summary>
internal sealed class ParquetSource(string path, Func<Stream> open) : TableSource
{
    public override CellLayout Layout => CellLayout.Sheet;

    /// <summary>A text file may start with a column named PAR1, but Parquet goes on with a control character.</summary>
    public static bool Recognises(ReadOnlySpan<byte> firstBytes) =>
        firstBytes.StartsWith("PAR1"u8)
        && firstBytes is not [_, _, _, _, >= (byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r', ..];

    /// <param name="path">Names the file in messages.</param>
    /// <param name="open">Gives a new seekable stream of the file each time.</param>
    public static TableSource Open(string path, Func<Stream> open) => new ParquetSource(path, open);

    public override RowCursor OpenRows() => ParquetCursor.Open(path, open());
}
