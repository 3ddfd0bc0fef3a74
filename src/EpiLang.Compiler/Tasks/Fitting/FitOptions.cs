namespace EpiLang;

/// <summary>The flags of <c>epilang fit</c>.</summary>
public sealed class FitOptions : ModelOptions
{
    /// <summary>Keeps the rows that have these values in these columns.</summary>
    public IDictionary<string, string> Where { get; init; } = new OrderedDictionary<string, string>();

    /// <summary>The column of times or dates, if it cannot be found by itself.</summary>
    public string? TimeColumn { get; set; }

    /// <summary>For dates that do not settle it themselves.</summary>
    public DateOrder? Dates { get; set; }

    /// <summary>Posterior draws for each of four chains, in place of profile intervals.</summary>
    public int? Sample { get; set; }

    /// <summary>The seed of the sampling. Without one, a seed is drawn and reported.</summary>
    public ulong? Seed { get; set; }

    /// <summary>By default, all cores. Results do not depend on it.</summary>
    public int? Threads { get; set; }
}
