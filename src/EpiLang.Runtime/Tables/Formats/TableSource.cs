namespace EpiLang.Runtime.Tables.Formats;

/// <summary>
/// One table of a file: the whole of a text or Parquet file, or a sheet of a workbook. It holds no open file, and can
/// be read any number of times.
/// </summary>
internal abstract class TableSource
{
    public abstract CellLayout Layout { get; }

    /// <summary>The name on the sheet's tab, or null if the table is not a sheet.</summary>
    public virtual string? SheetName => null;

    public virtual bool IsHidden => false;

    /// <summary>A new cursor, placed before the first row.</summary>
    public abstract RowCursor OpenRows();
}
