namespace EpiLang;

/// <summary>The flags of <c>epilang fit</c>.</summary>
public sealed class FitOptions : ModelOptions
{
    /// <summary>Keeps the rows that have these values in these columns.</summary>
    public IDictionary<string, string> Where { get; init; } = new OrderedDictionary<string, string>();

    /// <summary>The column of times or dates, if it cannot be found by itself.</summary>
    public string? TimeColumn { get; set; }

    /// <summary>Whether dates put the day or the month first, where they do not settle that themselves.</summary>
    public DateOrder? Dates { get; set; }

    /// <summary>The number of posterior draws in each of four chains. Without it, intervals are profiles.</summary>
    public int? Sample { get; set; }

    /// <summary>The seed of the sampling. Without one, a seed is drawn and reported.</summary>
    public ulong? Seed { get; set; }

    /// <summary>The number of threads, by default one for each core. Results do not depend on it.</summary>
    public int? Threads { get; set; }
}
