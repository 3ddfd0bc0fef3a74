using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Works out the --where that would pick one of several rows, for the remedy of an error.</summary>
internal static class FilterAdvice
{
    /// <summary>Enough rows to tell labels from measurements.</summary>
    private const int MaxRowsSampled = 50_000;

    /// <summary>The options that keep only the first of the rivals, or null if no column tells them apart.</summary>
    /// <param name="table">All the rows, which show what is a label and what a measurement.</param>
    /// <param name="rivals">Rows of which only one is wanted.</param>
    /// <param name="columnsInUse">The columns of times and values, which cannot name a series.</param>
    public static string? ToKeepFirstOf(HeaderedTable table, List<TableRow> rivals, IEnumerable<int> columnsInUse)
    {
        var wanted = rivals[0];
        var candidates = table.Columns.Except(columnsInUse).Where(column => table.Header[column].Length > 0);

        // Text with few different values most likely names the series.
        var chosen = candidates
            .Where(column => rivals.Exists(row => row[column] != wanted[column]))
            .OrderBy(column => rivals.TrueForAll(row => NumberCells.LooksNumeric(row[column])))
            .ThenBy(column => table.Rows.Take(MaxRowsSampled).Select(row => row[column]).Distinct().Count())
            .ToList();

        int CountKeptBy(IEnumerable<int> columns) =>
            rivals.Count(row => columns.All(column => row[column] == wanted[column]));

        int fewestKept = CountKeptBy(chosen);
        for (int k = chosen.Count - 1; k >= 0; k--)
        {
            if (CountKeptBy(chosen.Except([chosen[k]])) == fewestKept)
                chosen.RemoveAt(k);
        }

        var query = table.Query;
        var options = chosen.Order().Select(column => query.Spell(new Condition(table.Header[column], wanted[column])));
        return chosen.Count == 0 ? null : query.Together(options);
    }
}
