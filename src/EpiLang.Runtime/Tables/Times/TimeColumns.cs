using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>Finds the column of times in a table, or the columns that make up a time, with the year first.</summary>
internal static class TimeColumns
{
    /// <summary>A column holds dates if most of its first cells do. The others are checked when it is read.</summary>
    private const int RowsSampled = 20;

    /// <summary>A year, a month and a day.</summary>
    private const int MaxParts = 3;

    public static int[] Find(HeaderedTable head, bool modelHasDates)
    {
        if (head.Query.Time is { } names)
            return FindNamed(head, names);

        var candidates = Candidates(head, modelHasDates);
        if (candidates.Count == 1)
            return [candidates[0]];
        if (candidates.Count > 1)
            throw SeveralCandidates(head, candidates);

        // To say how weeks are numbered is to say that the time is in weeks.
        int[] parts = FindByHeadings(head);
        bool isAnnounced = head.Query.Weeks is not null && parts.Length > 0 && NamesWeek(head, parts[^1]);
        return isAnnounced ? parts : throw NotFound(head, parts);
    }

    /// <summary>
    /// The columns that could best be the time. Of "day,date,cases", a model with dates takes "date", and a model
    /// without them takes "day".
    /// </summary>
    public static List<int> Candidates(HeaderedTable head, bool modelHasDates)
    {
        var named = head.Columns.Where(column => Vocabulary.NamesTime(head.Header[column])).ToList();
        var dated = head.Columns.Where(column => IsDateColumn(head, column)).ToList();

        // A list of cases has a date for each thing that happened to them, and none is the obvious one to count.
        if (head.Query.CountName is not null && dated.Count > 0)
            return dated;

        var datedAndNamed = dated.FindAll(named.Contains);
        var datedWithAnyHeading = dated.FindAll(column => head.Header[column].Length > 0);
        var namedWithoutDates = named.FindAll(column => !dated.Contains(column));
        List<int>[] bestFirst = modelHasDates
            ? [datedAndNamed, datedWithAnyHeading, named, dated]
            : [namedWithoutDates, dated];

        return Array.Find(bestFirst, columns => columns.Count > 0)
            ?? [.. head.Columns.Where(column => IsPeriodColumn(head, column))];
    }

    /// <summary>The columns whose headings name a year and its parts, or just a week, a month or a year.</summary>
    public static int[] FindByHeadings(HeaderedTable head)
    {
        int? Only(Func<string, bool> names) => FindOnly(head, names);

        int? week = Only(Vocabulary.NamesWeek);
        int? month = Only(Vocabulary.NamesMonth);
        int? year = Only(heading =>
            Vocabulary.NamesYear(heading) && !Vocabulary.NamesWeek(heading) && !Vocabulary.NamesMonth(heading)
        );
        int? day = year is null || month is null ? null : Only(Vocabulary.NamesDay);

        int? part = day is null ? week ?? month : month;
        bool partHasItsYear =
            part is { } column && head.ValuesIn(column).Exists(cell => PeriodCells.Parse(cell) is not null);
        int?[] parts = partHasItsYear ? [part] : [year, part, day];
        return [.. parts.OfType<int>()];
    }

    /// <summary>The options that would read the time from these columns.</summary>
    public static string Spell(HeaderedTable head, int[] columns)
    {
        var query = head.Query;
        string time = query.Spell("time", string.Join(',', columns.Select(column => head.Header[column])));
        return NamesWeek(head, columns[^1]) && query.Weeks is null ? query.Together(time, SpellWeeks(query)) : time;
    }

    public static string SpellWeeks(TableQuery query) =>
        $"{query.Spell("weeks", "iso")} (weeks from Monday), "
        + $"or {query.Spell("weeks", "mmwr")} (the US CDC's, from Sunday)";

    /// <summary>
    /// The column with such a heading and with times. Of ISO_WEEK and MMWR_WEEK, the user's numbering picks.
    /// </summary>
    private static int? FindOnly(HeaderedTable head, Func<string, bool> names)
    {
        // "Previous 52 weeks max" is a count.
        var columns = head
            .Columns.Where(column => names(head.Header[column]) && !head.Header[column].Any(char.IsDigit))
            .ToList();
        columns.RemoveAll(column => head.ValuesIn(column).Exists(DateCells.IsDate));

        string numbering = TableQuery.WeekNumberingNames[(int)(head.Query.Weeks ?? WeekNumbering.Iso)];
        if (columns.Count > 1)
            columns.RemoveAll(column => !head.Header[column].Contains(numbering, StringComparison.OrdinalIgnoreCase));
        return columns is [var only] ? only : null;
    }

    private static int[] FindNamed(HeaderedTable head, string names)
    {
        // A heading may itself hold a comma.
        if (!names.Contains(',') || head.FindColumn(names) is not null)
            return [head.RequireColumn(names)];

        var columns = names.Split(',', StringSplitOptions.TrimEntries).Select(head.RequireColumn).ToList();
        int year = columns.FindIndex(column =>
            IsMostly(head.ValuesIn(column), cell => PeriodCells.ParseYear(cell) > 0)
        );
        if (year < 0 || columns.Count > MaxParts || columns.Distinct().Count() < columns.Count)
        {
            throw head.File.Error(
                head.Header.Line,
                $"the columns {names} do not make up a time",
                "name a column of years such as 2020, "
                    + "and then one of weeks, one of months, or one of months and one of days"
            );
        }

        int yearColumn = columns[year];
        columns.RemoveAt(year);
        var monthFirst = columns.OrderBy(column => !Vocabulary.NamesMonth(head.Header[column]));
        if (year > 0 && columns.Count > 1 && !Vocabulary.NamesMonth(head.Header[monthFirst.First()]))
        {
            string problem = $"it is not clear which of the columns {names} is the month";
            throw head.File.Error(head.Header.Line, problem, "name them in the order year, month, day");
        }
        return [yearColumn, .. monthFirst];
    }

    /// <summary>Cells like 20200301 may as well be counts, so they need a heading that says they are times.</summary>
    private static bool IsDateColumn(HeaderedTable head, int column)
    {
        var sample = SampleOf(head, column);
        if (!IsMostly(sample, DateCells.IsDate))
            return false;

        bool holdsOnlyDigits = sample.TrueForAll(cell => cell.All(char.IsAsciiDigit));
        return !holdsOnlyDigits || Vocabulary.NamesTime(head.Header[column]);
    }

    private static bool IsPeriodColumn(HeaderedTable head, int column) =>
        IsMostly(SampleOf(head, column), cell => PeriodCells.Parse(cell) is { Spelling: not PeriodSpelling.SixDigits });

    /// <summary>
    /// In a list of cases any date may be unknown, so there the missing cells do not count against a column.
    /// </summary>
    private static List<string> SampleOf(HeaderedTable head, int column)
    {
        var cells = head.Query.CountName is null ? head.Rows.Select(row => row[column]) : head.ValuesIn(column);
        return [.. cells.Take(RowsSampled)];
    }

    private static bool IsMostly(List<string> cells, Func<string, bool> test) => 2 * cells.Count(test) > cells.Count;

    private static bool NamesWeek(HeaderedTable head, int column) => Vocabulary.NamesWeek(head.Header[column]);

    private static EpiLangException SeveralCandidates(HeaderedTable head, List<int> candidates)
    {
        string headings = Wording.List(candidates.Select(column => $"'{head.Header[column]}'"));

        // The date of publication is the same in every row, and a count stands at the end of its period.
        int likeliest = candidates
            .OrderBy(column => head.ValuesIn(column).Distinct().Count() == 1)
            .ThenBy(column => Vocabulary.NamesStart(head.Header[column]))
            .First();
        string remedy = $"name one, as with {head.Query.Spell("time", head.Header[likeliest])}";
        return head.File.Error(head.Header.Line, $"{headings} could each be the time", remedy);
    }

    private static EpiLangException NotFound(HeaderedTable head, int[] likelyColumns)
    {
        string remedy =
            likelyColumns.Length > 0
                ? $"say where the time is, as with {Spell(head, likelyColumns)}"
                : $"name it with {head.Query.Spell("time", "COLUMN")}";
        return head.File.Error(head.Header.Line, "no column holds dates or is named t, time, day or date", remedy);
    }
}
