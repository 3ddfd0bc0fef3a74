using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Series;
using EpiLang.Runtime.Tables.Times;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>Warns where an 'observe' statement seems to measure something other than its data do.</summary>
internal sealed class ObservationChecks(
    DatedTable table,
    ObservedQuantity quantity,
    List<DataPoint>[] strata,
    Spacing spacing
)
{
    /// <summary>
    /// New cases may well rise a few times in a row, early in an outbreak. Each further rise is less likely.
    /// </summary>
    private const int MinValuesThatNeverFall = 8;

    private string Name => quantity.Name;

    private bool ReadsIncidence => quantity.ReadsSpan || quantity.ReadsGap || quantity.Windows.Count > 0;

    private IEnumerable<DataPoint> AllData => strata.SelectMany(series => series);

    public void Warn()
    {
        CheckRunningTotal();

        // While the dates are misread, advice on their spacing would only hide the mistake.
        if (WarnOfDatesThatStartPeriods())
            return;

        CheckEvenSpacing();
        foreach (double window in quantity.Windows.Distinct())
            CheckWindow(window);
        CheckFirstSpan();
    }

    private void CheckRunningTotal()
    {
        string observeRises = $"write 'observe diff({Name}) ~ ...' with incidence(F)";
        if (quantity.IsRunningTotal && quantity.ReadsCumulative)
        {
            Add($"the rises of '{Name}' are compared with a running total, cumulative(F)", observeRises);
        }
        else if (quantity.ReadsCumulative && NeverFalls(minValues: 2))
        {
            Add(
                $"'{Name}' is fitted as a running total, but each total repeats the errors of the earlier ones, "
                    + "so they are not independent and the intervals are too narrow",
                observeRises
            );
        }
        else if (ReadsIncidence && !quantity.IsRunningTotal && NeverFalls(MinValuesThatNeverFall))
        {
            Add(
                $"'{Name}' never falls, as if it were a running total, but is fitted as new cases",
                $"if it is one, {observeRises}"
            );
        }
    }

    private bool NeverFalls(int minValues)
    {
        static bool HasFall(List<DataPoint> series) =>
            series.Skip(1).Where((datum, k) => datum.Value < series[k].Value).Any();

        bool HasLongRise(List<DataPoint> series) => series.Count >= minValues && series[^1].Value > series[0].Value;

        return table.File.Query.CountName is null
            && Array.Exists(strata, HasLongRise)
            && !Array.Exists(strata, HasFall);
    }

    private void CheckEvenSpacing()
    {
        if (quantity.ReadsSpan && !spacing.IsStated && Array.Exists(strata, spacing.IsUneven))
        {
            Add(
                $"the values of '{Name}' are unevenly spaced; "
                    + $"each is taken as the incidence over {Wording.Number(spacing.Interval)}",
                "say what each covers, as in incidence(infection, 7), "
                    + "or incidence(infection, gap) for the time since the row before"
            );
        }

        if (
            quantity.IsRunningTotal
            && !ReadsIncidence
            && AllData.Any(datum => !spacing.IsInterval(datum.Time - datum.Since))
        )
        {
            Add(
                $"the rises of '{Name}' cover different times, but their mean does not allow for that",
                "use incidence(F), or multiply by gap"
            );
        }
    }

    private void CheckWindow(double window)
    {
        string windowText = Wording.Number(window);
        const string remedy = "write incidence(F) without a window, which counts over the time that each value covers";
        bool isDayOfWeeklyData =
            table.Request.Origin is not null && window == 1 && spacing.Interval >= Weeks.DaysPerWeek;
        bool areWeeksAsDays =
            table.Times.Unit == TimeUnit.Number
            && Vocabulary.NamesWeek(table.Times.Cells.Name)
            && window == Weeks.DaysPerWeek * spacing.Interval;

        var otherSpans = AllData.Select(datum => datum.Time - datum.Since).Where(span => (float)span != (float)window);
        if (spacing.IsStated && otherSpans.Any())
        {
            string span = Wording.Number(otherSpans.First());
            Add($"a value of '{Name}' covers a time of {span}, but its incidence counts over {windowText}", remedy);
        }
        else if (isDayOfWeeklyData)
        {
            string days = Wording.Number(spacing.Interval);
            Add($"the values of '{Name}' are {days} days apart, but its incidence counts one day", remedy);
        }
        else if (areWeeksAsDays)
        {
            Add(
                $"the model's time is taken to be in weeks, as column '{table.Times.Cells.Name}' is, "
                    + $"so a window of {windowText} is {windowText} weeks",
                "if the rates are per day, start the model on a date, and give the table's weeks their year"
            );
        }
    }

    private void CheckFirstSpan()
    {
        double start = table.Request.Start;
        var cutShort = AllData.Where(datum => datum.Since < start && datum.Value > 0).ToList();
        if (!spacing.IsStated || !quantity.ReadsOnlyIncidence || cutShort.Count == 0)
            return;

        table.File.WarnAt(
            cutShort[0].Line,
            $"this value of '{Name}' counts from {table.Describe(cutShort[0].Since)}, "
                + $"but the model only from its start, {table.Describe(start)}",
            "start the model by then, or keep only later rows"
        );
    }

    /// <summary>
    /// A count stands at the end of the time that it covers, so one dated by its start is a week early.
    /// </summary>
    private bool WarnOfDatesThatStartPeriods()
    {
        if (!ReadsIncidence || quantity.IsRunningTotal || table.Times.Unit != TimeUnit.Day)
            return false;

        var origin = table.Request.Origin.GetValueOrDefault();
        var dates = AllData.Select(datum => RunSettings.DateAt(origin, datum.Time)).Distinct().ToList();
        string heading = table.Times.Cells.Name;
        bool areMondaysOfWeeks =
            dates.TrueForAll(date => date.DayOfWeek == DayOfWeek.Monday)
            && table.Table.Header.Cells.Any(Vocabulary.NamesWeek);
        bool startWeeks =
            spacing.Interval == Weeks.DaysPerWeek && (Vocabulary.NamesStart(heading) || areMondaysOfWeeks);
        bool startMonths = dates.Count > 1 && dates.TrueForAll(date => date.Day == 1);
        if (!startWeeks && !startMonths)
            return false;

        string period = startMonths ? "month" : "week";
        string option = startMonths ? "--months" : TimeColumns.SpellWeeks(table.File.Query);
        Add(
            $"column '{heading}' seems to give the first day of each {period}, but a count is taken to end on its date",
            $"move each to the end of its {period} with {option}"
        );
        return true;
    }

    private void Add(string problem, string remedy) => table.File.WarnAt(line: 0, problem, remedy);
}
