using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>What the user says about a table: the flags of a command, or the named arguments of 'read'.</summary>
internal sealed record TableQuery
{
    /// <summary>In the order of <see cref="DateOrder"/>.</summary>
    public static readonly string[] DateOrderNames = ["day-first", "month-first"];

    /// <summary>In the order of <see cref="WeekNumbering"/>.</summary>
    public static readonly string[] WeekNumberingNames = ["iso", "mmwr"];

    /// <summary>A shell passes these on as they are, so a flag's value that has no others needs no quotes.</summary>
    private const string ShellSafePunctuation = "_-+=.,/:@";

    public string? Sheet { get; init; }

    public IReadOnlyList<Condition> Where { get; init; } = [];

    /// <summary>The column of times, or several with commas between them, as in YEAR,WEEK.</summary>
    public string? Time { get; init; }

    public WeekNumbering? Weeks { get; init; }

    /// <summary>Whether the times are months, even if they are written as dates.</summary>
    public bool HasMonths { get; init; }

    public DateOrder? Dates { get; init; }

    /// <summary>Whether rows with the same time and stratum are added.</summary>
    public bool AddsUp { get; init; }

    /// <summary>If each row is one case, the name that the number of rows takes.</summary>
    public string? CountName { get; init; }

    /// <summary>Whether this was written in a model's 'read', so that remedies are spelled as its arguments.</summary>
    public bool IsInModel { get; init; }

    public bool ChoosesRows => Sheet is not null || Where.Count > 0;

    public string WhereName => IsInModel ? "'where'" : "--where";

    public string SpellDates => $"say which with {Spell("dates", "day-first")} or {Spell("dates", "month-first")}";

    public string SpellSum => IsInModel ? Spell("rows", "sum") : "--sum";

    /// <summary>An option as the user would write it here: --sheet All, or sheet: "All".</summary>
    public string Spell(string option, string value)
    {
        if (IsInModel)
            return $"{option}: \"{value.Replace("\"", "\"\"")}\"";

        bool isSafe = value.All(character =>
            char.IsLetterOrDigit(character) || ShellSafePunctuation.Contains(character)
        );
        return isSafe ? $"--{option} {value}" : $"--{option} \"{value}\"";
    }

    public string Spell(Condition condition) => Spell("where", $"{condition.Column}={condition.Value}");

    /// <summary>The query with one more condition, which must be on another column.</summary>
    public TableQuery With(Condition condition)
    {
        if (Where.FirstOrDefault(each => each.Column == condition.Column) is not { } earlier)
            return this with { Where = [.. Where, condition] };

        bool hasRange = earlier.Value.Contains(Condition.RangeMark) || condition.Value.Contains(Condition.RangeMark);
        var either = condition with { Value = $"{earlier.Value},{condition.Value}" };
        string remedy = hasRange
            ? $"give one period, as in {Spell(condition with { Value = "FIRST..LAST" })}"
            : $"to keep the rows with either value, write {Spell(either)}";
        throw InputErrors.BadOption(
            $"{WhereName} names '{condition.Column}' twice, and a row has one value there",
            remedy
        );
    }

    /// <summary>Joins several spelled options.</summary>
    public string Together(params IEnumerable<string> options) => string.Join(IsInModel ? ", " : " ", options);
}

/// <summary>One --where. Its value may be empty, a list such as A,B, or a range such as 0..84.</summary>
internal sealed record Condition(string Column, string Value)
{
    public const string RangeMark = "..";

    /// <summary>Reads COLUMN=VALUE. The query says how to word a mistake.</summary>
    public static Condition Parse(string text, TableQuery query)
    {
        if (text.Split('=', count: 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, var value])
            return new Condition(column, value);

        string problem = $"{query.WhereName} takes a name, '=' and a value, and got '{text}'";
        throw InputErrors.BadOption(problem, $"write it as in {query.Spell("where", "sexe=0")}");
    }

    public static List<Condition> AllOf(IEnumerable<KeyValuePair<string, string>> valuesByColumn) =>
        [.. valuesByColumn.Select(entry => new Condition(entry.Key, entry.Value))];
}
