using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>
/// Decides whether a table's times are numbers, days, weeks or months, and refuses what could be two.
/// </summary>
/// <param name="cells">The table's times.</param>
/// <param name="modelHasDates">Whether the model's time is in days from a date.</param>
internal sealed class TimeUnitFinder(TimeCells cells, bool modelHasDates)
{
    private TableQuery Query => cells.Head.Query;

    private bool HasWeeksOption => Query.Weeks is not null;

    private bool HasColumnOfMonths => cells.Columns.Length > 1 && Vocabulary.NamesMonth(Heading);

    /// <summary>Of YEAR,WEEK, the heading that says what the parts of the year are.</summary>
    private string Heading => cells.Head.Header[cells.Columns[^1]];

    public TimeUnit Find()
    {
        if (Query.HasMonths && HasWeeksOption)
            throw InputErrors.BadOption("--weeks and --months disagree", "leave one out");
        if (Query.HasMonths)
            return TimeUnit.Month;
        if (cells.AreDates)
            return HasWeeksOption ? TimeUnit.Week : TimeUnit.Day;

        var periods = cells.Sample.Select(text => PeriodCells.Parse(text)).OfType<PeriodOfYear>().ToList();
        if (2 * periods.Count <= cells.Sample.Count)
            return UnitOfPlainNumbers();

        return periods[0].Spelling switch
        {
            PeriodSpelling.IsoWeek => TimeUnit.Week,
            PeriodSpelling.Month => TimeUnit.Month,
            PeriodSpelling.MonthWithShortYear => RequireSuccessiveMonths(periods),
            _ when HasWeeksOption && !HasColumnOfMonths => TimeUnit.Week,
            PeriodSpelling.SixDigits when !modelHasDates => TimeUnit.Number,
            PeriodSpelling.TwoNumbers or PeriodSpelling.SixDigits when AreMonths(periods[0]) => TimeUnit.Month,
            _ => throw NeedsWeeksOption(periods[0]),
        };
    }

    /// <summary>
    /// 2020-03 is a month unless something shows weeks. 202003, or two columns, need a heading to say so.
    /// </summary>
    private bool AreMonths(PeriodOfYear first)
    {
        if (Vocabulary.NamesMonth(Heading))
            return true;

        bool isSpelledAsMonth = first.Spelling == PeriodSpelling.TwoNumbers && cells.Columns.Length == 1;
        return isSpelledAsMonth
            && !Vocabulary.NamesWeek(Heading)
            && !cells.Distinct().Any(text => PeriodCells.Parse(text)?.Number > PeriodCells.MonthsPerYear);
    }

    /// <summary>Jan-20, Feb-20 and Mar-20 are months, but Mar-20, Mar-21 and Mar-22 are more likely days.</summary>
    private TimeUnit RequireSuccessiveMonths(List<PeriodOfYear> periods)
    {
        var months = periods.Select(period => period.Year * PeriodCells.MonthsPerYear + period.Number).ToHashSet();
        if (2 * months.Count(month => months.Contains(month + 1)) >= months.Count)
            return TimeUnit.Month;

        throw cells.Error(
            $"{cells.FirstQuoted} could be a month of a year, or a day without its year",
            "write the year in full, as in Mar 2020 or 2020-03-20"
        );
    }

    private TimeUnit UnitOfPlainNumbers()
    {
        if (!modelHasDates && !HasWeeksOption)
            return TimeUnit.Number;

        // Under the heading "date", 2020 is a year and not the 2,020th day of the run.
        bool areYears = IsMostly(text => PeriodCells.ParseYear(text) is not null);
        if (areYears && (Vocabulary.NamesYear(Heading) || TableRow.ComparisonKey(Heading) == "DATE"))
            return TimeUnit.Year;

        CheckIsNoPartOfYear();
        return TimeUnit.Number;
    }

    /// <summary>In a model that counts days, a bare week or month, or the day of a month, is not the time.</summary>
    private void CheckIsNoPartOfYear()
    {
        if (cells.Columns.Length > 1 || !IsMostly(NumberCells.LooksNumeric))
            return;

        int[] parts = TimeColumns.FindByHeadings(cells.Head);
        bool standsBesideYear = parts.Length > 1 && parts.Contains(cells.Columns[0]);
        bool namesPeriod = Vocabulary.NamesWeek(Heading) || Vocabulary.NamesMonth(Heading) || HasWeeksOption;
        if (!namesPeriod && !(standsBesideYear && AreDaysOfMonth()))
            return;

        string remedy = standsBesideYear
            ? $"give the year too, as with {TimeColumns.Spell(cells.Head, parts)}"
            : $"add a column of years and name both, as with {Query.Spell("time", $"year,{Heading}")}; "
                + "or count the model's time in these units, from a number";
        string problem = $"{cells.FirstQuoted} is a part of a year, not a number of days from the model's start";
        throw cells.Error(problem, remedy);
    }

    /// <summary>
    /// A day may also count from the start of an outbreak, although a year and a month stand beside it.
    /// </summary>
    private bool AreDaysOfMonth() => !cells.Distinct().Any(text => NumberCells.Parse(text, '.') is < 1 or > 31);

    private EpiLangException NeedsWeeksOption(PeriodOfYear first)
    {
        bool mayBeMonths = first.Spelling != PeriodSpelling.Week && !Vocabulary.NamesWeek(Heading);
        string sayMonths = Query.IsInModel ? "head the column 'month'" : "add --months";
        string forMonths = mayBeMonths ? $"; for months, {sayMonths}" : "";
        return cells.Error(
            $"{cells.FirstQuoted} looks like a year and a week, but weeks are numbered in two ways",
            $"add {TimeColumns.SpellWeeks(Query)}{forMonths}"
        );
    }

    private bool IsMostly(Func<string, bool> test) => 2 * cells.Sample.Count(test) > cells.Sample.Count;
}
