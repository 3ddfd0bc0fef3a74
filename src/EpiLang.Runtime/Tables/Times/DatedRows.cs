using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>A row of a table, and when it stands.</summary>
internal sealed record DatedRow(TableRow Row, RowTime When);

/// <summary>
/// Gives each row its time. Totals and cases of unknown date are skipped, and any other bad time refused.
/// </summary>
internal static class DatedRows
{
    private static readonly SkipReason NoTime = new(
        "a total or an unknown date",
        "to use such a row, give it its date; otherwise nothing need be done"
    );

    /// <param name="table">The rows.</param>
    /// <param name="times">Reads their times.</param>
    /// <param name="hasValue">Whether a row holds anything that is wanted. If not, a bad time does no harm.</param>
    /// <param name="skipped">Counts the rows that are skipped.</param>
    public static List<DatedRow> Of(
        HeaderedTable table,
        TimeReader times,
        Predicate<TableRow> hasValue,
        SkippedRows skipped
    )
    {
        var whenOfRow = table.Rows.ConvertAll(times.TryRead);
        int lastDated = whenOfRow.FindLastIndex(when => when is not null);

        var dated = new List<DatedRow>(whenOfRow.Count);
        for (int k = 0; k < whenOfRow.Count; k++)
        {
            var row = table.Rows[k];
            if (whenOfRow[k] is { } when)
                dated.Add(new DatedRow(row, when));
            else if (hasValue(row))
                Skip(row, times, isFooter: k > lastDated, skipped);
        }

        if (times.Unit == TimeUnit.Number)
            NumericTimes.Check(table, times, dated);
        return dated;
    }

    private static void Skip(TableRow row, TimeReader times, bool isFooter, SkippedRows skipped)
    {
        string text = times.Cells.TextOf(row).Trim();
        bool isMissing = times.Cells.IsMissingIn(row);
        bool isListOfCases = times.Cells.Head.Query.CountName is not null;

        bool saysWhy = Vocabulary.NamesTotal(text) || Vocabulary.NamesUnknown(text);
        bool isNoAttemptAtTime = isMissing || !(text.Any(char.IsDigit) || text.StartsWith('#'));
        if (!saysWhy && !(isNoAttemptAtTime && (isFooter || isListOfCases)))
            throw times.Unreadable(row);

        string detail = text.Length == 0 ? $"an empty cell in column '{times.Cells.Name}'" : times.Cells.Quote(text);
        skipped.Add(NoTime, row.Line, detail);
    }
}
