namespace EpiLang.Runtime.Tables.Formats;

/// <summary>How a file kept its cells apart, as far as this affects how they are understood.</summary>
internal enum CellLayout
{
    /// <summary>Commas, tabs, bars or colons separated the cells, or there is only one column.</summary>
    Delimited,

    /// <summary>Semicolons separated the cells, which hints that a comma may be the decimal mark.</summary>
    SemicolonSeparated,

    /// <summary>Spaces separated the cells, so each word of a title has become a cell too.</summary>
    SpaceSeparated,

    /// <summary>The cells come from a spreadsheet or from Parquet, so no row has lost or gained a separator.</summary>
    Sheet,
}
