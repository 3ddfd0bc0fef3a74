using EpiLang.Runtime.Tables.Reading;

namespace EpiLang;

/// <summary>The flags of <c>epilang fit</c> and <c>epilang show data</c>.</summary>
public sealed class FitOptions : ModelOptions
{
    /// <summary>The sheet of a workbook. A hidden sheet is read only by its name.</summary>
    public string? Sheet { get; set; }

    /// <summary>
    /// Keeps the rows that have these values in these columns. A value may be empty, a list such as <c>A,B</c>, or a
    /// range such as <c>0..84</c> or <c>2020-03-01..2020-04-30</c>.
    /// </summary>
    public IDictionary<string, string> Where { get; init; } = new OrderedDictionary<string, string>();

    /// <summary>
    /// The column of times or dates if it is not found by itself, or several, as in <c>YEAR,WEEK</c>.
    /// </summary>
    public string? TimeColumn { get; set; }

    /// <summary>Whether dates put the day or the month first, where they do not settle that themselves.</summary>
    public DateOrder? Dates { get; set; }

    /// <summary>Says that the times are weeks, and how they are numbered.</summary>
    public WeekNumbering? Weeks { get; set; }

    /// <summary>Says that the times are months, so that a date stands for the month that holds it.</summary>
    public bool Months { get; set; }

    /// <summary>Adds the rows that have the same time and stratum.</summary>
    public bool Sum { get; set; }

    /// <summary>Says that each row is one case, and names the observed quantity that counts them.</summary>
    public string? Count { get; set; }

    /// <summary>The number of posterior draws in each of four chains. Without it, intervals are profiles.</summary>
    public int? Sample { get; set; }

    /// <summary>The seed of the sampling. Without one, a seed is drawn and reported.</summary>
    public ulong? Seed { get; set; }

    /// <summary>The number of threads, by default one for each core. Results do not depend on it.</summary>
    public int? Threads { get; set; }

    internal TableQuery Query =>
        new()
        {
            Sheet = Sheet,
            Where = Condition.AllOf(Where),
            Time = TimeColumn,
            Weeks = Weeks,
            HasMonths = Months,
            Dates = Dates,
            AddsUp = Sum,
            CountName = Count,
        };
}
