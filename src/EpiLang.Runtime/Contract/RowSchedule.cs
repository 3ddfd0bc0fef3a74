namespace EpiLang.Runtime.Contract;

/// <summary>
/// Rows that each say what they cover, as those of surveillance data do. They are in order of time, and several may
/// share one. Runs and threads may share a schedule.
/// </summary>
internal sealed record RowSchedule(IReadOnlyList<ScheduledRow> Rows)
{
    public required double[] Times { get; init; }

    /// <summary>Every time from which some row counts an incidence, in order.</summary>
    public required double[] Openings { get; init; }

    public required double LongestSpan { get; init; }

    public required double ShortestSpan { get; init; }

    public static RowSchedule Of(IReadOnlyList<ScheduledRow> rows)
    {
        var openings = new SortedSet<double>();
        double longestSpan = 0;
        double shortestSpan = double.PositiveInfinity;
        foreach (var row in rows)
        {
            Include(row.Since, row.Time);
            Include(row.PreviousTime, row.Time);
        }

        return new RowSchedule(rows)
        {
            Times = [.. rows.Select(row => row.Time)],
            Openings = [.. openings],
            LongestSpan = longestSpan,
            ShortestSpan = shortestSpan,
        };

        void Include(double? opening, double time)
        {
            if (opening is not { } from)
                return;

            openings.Add(from);
            longestSpan = Math.Max(longestSpan, time - from);
            shortestSpan = Math.Min(shortestSpan, time - from);
        }
    }
}

/// <summary>One row of a schedule. Only the columns that it wants are sure to be right.</summary>
/// <param name="Time">When the columns are evaluated.</param>
/// <param name="Since">The time from which incidence(F) counts, if a wanted column reads one.</param>
/// <param name="PreviousTime">The time from which 'gap' counts, if a wanted column reads it.</param>
/// <param name="Inputs">The numbers that the columns take from the data.</param>
/// <param name="WantsColumn">Whether the column at a position will be read.</param>
internal sealed record ScheduledRow(
    double Time,
    double? Since,
    double? PreviousTime,
    RowInput[] Inputs,
    Predicate<int> WantsColumn
);

/// <summary>A number from the data, and where in the run's values the columns read it.</summary>
internal readonly record struct RowInput(int Slot, double Value);
