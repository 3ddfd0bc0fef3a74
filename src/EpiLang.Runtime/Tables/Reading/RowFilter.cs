using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Keeps the rows that meet every --where. Each condition sees only the rows that met those before it.
/// </summary>
internal sealed class RowFilter(HeaderedTable head, IEnumerable<Condition> conditions)
{
    private readonly ColumnFilter[] filters = [.. conditions.Select(condition => new ColumnFilter(head, condition))];

    public bool Keeps(RowCursor row)
    {
        foreach (var filter in filters)
        {
            if (!filter.Keeps(row))
                return false;
        }
        return true;
    }

    /// <summary>
    /// Loads a table whose rows pass through <see cref="Keeps"/>, and reports values that no row had.
    /// </summary>
    public HeaderedTable Load(TableStream filtered)
    {
        var table = filtered.Load();
        while (Array.Exists(filters, filter => filter.HasKeptTooMuch))
        {
            foreach (var filter in filters)
                filter.StartAgain();
            table = filtered.Load();
        }

        ReportUnmatched();
        return table;
    }

    /// <summary>After a pass over all rows, refuses a condition that kept none, and warns of unused values.</summary>
    public void ReportUnmatched()
    {
        foreach (var filter in filters)
            filter.ReportUnmatched();
    }
}
