using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Finds the header of a table among the titles and notes that may stand above it.</summary>
internal sealed class HeaderFinder
{
    /// <summary>How far down the header may be. A larger number allows longer preambles, and costs more time.</summary>
    public const int MaxRowsSearched = 50;

    private readonly HashSet<string> expectedKeys;
    private readonly bool isSpaceSeparated;

    /// <summary>The commonest number of cells in a row, which is taken as the width of the table.</summary>
    private readonly int tableWidth;

    /// <summary>The most cells that any row fills.</summary>
    private readonly int maxFilledCount;

    private HeaderFinder(List<TableRow> topRows, IEnumerable<string> expectedNames, bool isSpaceSeparated)
    {
        expectedKeys = [.. expectedNames.Select(TableRow.ComparisonKey)];
        this.isSpaceSeparated = isSpaceSeparated;
        tableWidth = TableRow.CommonestWidth(topRows);
        maxFilledCount = topRows.Max(row => row.FilledCount);
    }

    /// <summary>The position of the header among the file's first rows.</summary>
    public static int FindIndex(TableFile file, IEnumerable<string> expectedNames)
    {
        var topRows = file.FirstRows.Take(MaxRowsSearched).ToList();
        var finder = new HeaderFinder(topRows, expectedNames, file.IsSpaceSeparated);

        // The weaker rules still give a header, so that an error can say which columns the table does have.
        Predicate<TableRow>[] rulesBestFirst = [finder.IsConvincingHeader, finder.HasExpectedName, finder.SpansTable];
        foreach (var rule in rulesBestFirst)
        {
            int index = topRows.FindIndex(rule);
            if (index >= 0)
                return index;
        }
        return 0;
    }

    /// <summary>
    /// A title may hold an expected name too, as "Daily cases by region" does when it is cut at spaces.
    /// </summary>
    private bool IsConvincingHeader(TableRow row)
    {
        bool isSentence = isSpaceSeparated && row.Cells.Length > tableWidth;
        return SpansTable(row) && HasExpectedName(row) && !isSentence;
    }

    private bool HasExpectedName(TableRow row) =>
        row.Cells.Any(cell => expectedKeys.Contains(TableRow.ComparisonKey(cell)));

    /// <summary>
    /// Whether a row has the shape of a header, as "date,cases,deaths" has and the title "Cases,," has not.
    /// </summary>
    private bool SpansTable(TableRow row)
    {
        // One heading may be missing, because R writes none above its row names.
        if (row.Cells.Length < tableWidth - 1)
            return false;
        return row.FilledCount > 1 || CanBeOnlyHeading(row);
    }

    /// <summary>A single filled cell is a title, unless the table has just one column besides its row names.</summary>
    private bool CanBeOnlyHeading(TableRow row)
    {
        // As "size" above "1000".
        bool isSingleColumn = maxFilledCount == 1;

        // As ",size" above "child,1000".
        bool hasEmptyCorner = maxFilledCount <= 2 && row[0].Length == 0;

        // As "size" above "child,1000".
        bool hasNoCorner = tableWidth <= 2 && row.Cells.Length < tableWidth;

        return isSingleColumn || hasEmptyCorner || hasNoCorner;
    }
}
