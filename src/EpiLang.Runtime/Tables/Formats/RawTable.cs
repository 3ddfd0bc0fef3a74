using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>
/// What the reader of an input format produces: every row as cells of text, titles and empty rows included.
/// Finding the header and reading numbers and dates come later, and are the same for all formats.
/// </summary>
internal sealed record RawTable(List<TableRow> Rows, CellLayout Layout);

/// <summary>How a file kept its cells apart, as far as this affects how they are understood.</summary>
internal enum CellLayout
{
    /// <summary>Commas, tabs, bars or colons separated the cells, or there is only one column.</summary>
    Delimited,

    /// <summary>Semicolons separated the cells, which hints that a comma may be the decimal mark.</summary>
    SemicolonSeparated,

    /// <summary>Spaces separated the cells, so each word of a title has become a cell too.</summary>
    SpaceSeparated,

    /// <summary>The cells come from a spreadsheet, so no row can have lost or gained a separator.</summary>
    Sheet,
}
