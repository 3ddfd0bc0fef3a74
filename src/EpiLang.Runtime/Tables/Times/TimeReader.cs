using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>Turns a table's numbers, dates, weeks or months into the model's time.</summary>
internal sealed class TimeReader
{
    /// <summary>Databases write a date in this year for "unknown", and its last week runs off the calendar.</summary>
    private const int LastYear = 9999;

    private readonly NumberColumn numbers;
    private readonly CellCache<RowTime?> timesByText;

    /// <summary>
    /// Finding this may take a pass over the file, which only a date such as 01/02/2020 makes necessary.
    /// </summary>
    private readonly Lazy<DateOrder?> provenOrder;

    private TimeReader(TimeCells cells, TimeUnit unit, DateOnly? origin)
    {
        Cells = cells;
        Unit = unit;
        Origin = origin;
        Calendar = new ReportingCalendar(origin.GetValueOrDefault(), Query.Weeks ?? WeekNumbering.Iso);
        numbers = new NumberColumn(cells.Head.File, cells.SampleRows, cells.Columns[0], $"'{cells.Name}'");
        timesByText = new CellCache<RowTime?>(text => Read(text, isStoredNumber: false));
        provenOrder = new Lazy<DateOrder?>(InferDateOrder);
    }

    public TimeCells Cells { get; }

    public TimeUnit Unit { get; }

    /// <summary>The date of t = 0, in a model that has dates.</summary>
    public DateOnly? Origin { get; }

    public ReportingCalendar Calendar { get; }

    /// <summary>
    /// The flag that makes dates stand for their weeks or months, or null if they stand for themselves.
    /// </summary>
    public string? GroupingOption =>
        Unit switch
        {
            TimeUnit.Week when Cells.AreDates => Query.Spell(
                "weeks",
                TableQuery.WeekNumberingNames[(int)Calendar.Weeks]
            ),
            TimeUnit.Month when Cells.AreDates => "--months",
            _ => null,
        };

    private TableQuery Query => Cells.Head.Query;

    private int NearYear => Origin?.Year ?? DateCells.DefaultNearYear;

    public static TimeReader Of(TableStream table, int[] columns, DateOnly? origin)
    {
        var cells = new TimeCells(table, columns);
        if (cells.Sample.Count == 0)
        {
            string remedy = $"fill them in, or name another column with {table.Head.Query.Spell("time", "COLUMN")}";
            throw cells.Error($"column '{cells.Name}' holds no times", remedy);
        }

        var unit = new TimeUnitFinder(cells, modelHasDates: origin is not null).Find();
        if (unit != TimeUnit.Number && origin is null)
        {
            throw cells.Error(
                $"column '{cells.Name}' holds dates, but the model does not say on which date it starts",
                "add a start, as in 'simulate from = 2020-03-01'"
                    + (unit == TimeUnit.Day ? "" : ", and give its rates per day")
            );
        }
        return new TimeReader(cells, unit, origin);
    }

    /// <summary>The time of a row, or null if it has none that can be read in just one way.</summary>
    public RowTime? TryRead(TableRow row) => TryRead(Cells.TextOf(row), row.IsStoredNumber(Cells.Columns[0]));

    public RowTime? TryRead(RowCursor row)
    {
        int column = Cells.Columns[0];
        return TryRead(Cells.Columns.Length == 1 ? row[column] : Cells.TextOf(row), row.IsStoredNumber(column));
    }

    public RowTime? TryRead(ReadOnlySpan<char> text, bool isStoredNumber = false) =>
        isStoredNumber && Unit == TimeUnit.Number ? Read(text.ToString(), isStoredNumber) : timesByText.Get(text);

    /// <summary>The next day, week, month or year, or the next whole number.</summary>
    public RowTime After(RowTime when) =>
        Origin is { } origin && Unit != TimeUnit.Number
            ? Calendar.PeriodHolding(origin.AddDays((int)when.Time + 1), Unit)
            : new RowTime(when.Time + 1);

    /// <summary>Says why <see cref="TryRead(TableRow)"/> gave no time for a row.</summary>
    public EpiLangException Unreadable(TableRow row)
    {
        var file = Cells.Head.File;
        if (Cells.IsMissingIn(row))
        {
            string noTime = $"this row has no time in column '{Cells.Name}'";
            return file.Error(row.Line, noTime, "fill it in, or remove the row");
        }

        string text = Cells.TextOf(row);
        if (Unit == TimeUnit.Number && Cells.Columns.Length == 1 && NumberCells.LooksNumeric(text))
            return numbers.Unreadable(row);

        var (problem, remedy) = Unit switch
        {
            TimeUnit.Number => new Explanation(
                "is not a number or a date",
                "write times as 30, 2020-03-01, 2020-W10 or 2020-03"
            ),
            _ when Cells.AreDates => ExplainDate(text),
            TimeUnit.Week => ExplainWeek(text),
            TimeUnit.Month => new Explanation("is not a month like the others", "write months as 2020-03"),
            _ => new Explanation("is not a year like the others", "write years as 2020"),
        };
        return file.Error(row.Line, $"{Cells.Quote(text)} {problem}", remedy);
    }

    private RowTime? Read(string text, bool isStoredNumber)
    {
        if (Unit != TimeUnit.Number)
            return ReadOnCalendar(text);

        double? number = Cells.Columns.Length == 1 ? numbers.TryRead(text, isStoredNumber) : null;
        return number is { } value ? new RowTime(value) : null;
    }

    private RowTime? ReadOnCalendar(string text)
    {
        if (Cells.AreDates)
            return ReadDate(text) is { Year: < LastYear } date ? Calendar.PeriodHolding(date, Unit) : null;
        if (Unit == TimeUnit.Year)
        {
            return PeriodCells.ParseYear(text) is { } year
                ? Calendar.PeriodHolding(new DateOnly(year, 1, 1), Unit)
                : null;
        }
        return PeriodCells.Parse(text, NearYear) is { } period ? Calendar.TimeOf(period, Unit) : null;
    }

    private DateOnly? ReadDate(string text)
    {
        var dayFirst = DateCells.Parse(text, DateOrder.DayFirst, NearYear);
        var monthFirst = DateCells.Parse(text, DateOrder.MonthFirst, NearYear);
        if (dayFirst == monthFirst)
            return dayFirst;

        return OrderFor(text) switch
        {
            DateOrder.DayFirst => dayFirst,
            DateOrder.MonthFirst => monthFirst,
            _ => null,
        };
    }

    private DateOrder? OrderFor(string text) =>
        Query.Dates ?? (DateCells.IsDotted(text) ? DateOrder.DayFirst : provenOrder.Value);

    /// <summary>One "13/01/2020" shows that "01/02/2020" is in February.</summary>
    private DateOrder? InferDateOrder()
    {
        foreach (string text in Cells.Distinct())
        {
            bool isDayFirst = DateCells.IsDate(text, DateOrder.DayFirst);
            if (isDayFirst != DateCells.IsDate(text, DateOrder.MonthFirst))
                return isDayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
        }
        return null;
    }

    private Explanation ExplainDate(string text)
    {
        string sayWhich = Query.SpellDates;
        if (!DateCells.IsDate(text) || ReadDate(text) is not null)
            return new Explanation("is not a date like the others", "write dates as 2020-03-01");
        if (OrderFor(text) is not { } order)
            return new Explanation("could have its day or its month first, and no other date settles it", sayWhich);

        string first = order == DateOrder.DayFirst ? "day" : "month";
        return new Explanation(
            $"is not a date like the others, which are read with the {first} first",
            $"correct it; or if the others are misread, {sayWhich}"
        );
    }

    private Explanation ExplainWeek(string text)
    {
        if (PeriodCells.Parse(text) is not { } week)
            return new Explanation("is not a week like the others", "write weeks as 2020-W10");

        var numbering = Calendar.Weeks;
        var other = numbering == WeekNumbering.Iso ? WeekNumbering.Mmwr : WeekNumbering.Iso;
        string otherOption = Query.Spell("weeks", TableQuery.WeekNumberingNames[(int)other]);
        string name = TableQuery.WeekNumberingNames[(int)numbering].ToUpperInvariant();
        return new Explanation(
            $"does not exist, as {week.Year} has {name} weeks 1 to {numbering.CountIn(week.Year)}",
            other.LastDayOf(week.Year, week.Number) is null
                ? "correct it"
                : $"it does with {otherOption}; or correct it"
        );
    }

    private sealed record Explanation(string Problem, string Remedy);
}
