using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>
/// Names the parts of a sum, such as provinces, so that one can be followed from time to time. Nobody says which
/// columns hold their labels, so these are the fewest that tell apart the rows of one time.
/// </summary>
internal sealed class PartLabels
{
    /// <summary>Enough rows to tell labels, which come again at each time, from measurements.</summary>
    private const int MaxRowsSampled = 20_000;

    /// <summary>
    /// Not every part has a row at every time, so a column of labels may hold more than any one time shows.
    /// </summary>
    private const int MaxLabelsPerPart = 3;

    private readonly List<int> columns;

    private PartLabels(List<int> columns) => this.columns = columns;

    /// <param name="table">The table.</param>
    /// <param name="groups">The rows of each time.</param>
    /// <param name="columnsInUse">The columns of times and values.</param>
    public static PartLabels Find(HeaderedTable table, List<List<Entry>> groups, int[] columnsInUse)
    {
        var fullest = groups.OrderByDescending(group => group.Count).First().ConvertAll(entry => entry.Row);
        var sample = groups.SelectMany(group => group).Take(MaxRowsSampled).Select(entry => entry.Row).ToList();
        int CountValues(int column) => sample.Select(row => row[column]).Distinct().Count();

        var likeliestFirst = table
            .Columns.Except(columnsInUse)
            .Where(column => CountValues(column) <= MaxLabelsPerPart * fullest.Count)
            .OrderBy(column => fullest.TrueForAll(row => NumberCells.LooksNumeric(row[column])))
            .ThenBy(CountValues)
            .ToList();

        int CountParts(List<int> columns) => fullest.Select(row => new PartLabels(columns).Of(row)).Distinct().Count();

        int partCount = CountParts(likeliestFirst);
        for (int k = likeliestFirst.Count - 1; k >= 0; k--)
        {
            if (CountParts([.. likeliestFirst.Where((_, position) => position != k)]) == partCount)
                likeliestFirst.RemoveAt(k);
        }
        return new PartLabels(likeliestFirst);
    }

    public string Of(TableRow row) => string.Join(", ", columns.Select(column => row[column]));

    public HashSet<string> Of(List<Entry> entries) => [.. entries.Select(entry => Of(entry.Row))];
}
