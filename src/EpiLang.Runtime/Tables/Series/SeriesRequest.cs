using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>What a model wants of a table with times.</summary>
/// <param name="Families">The quantities, each with its strata.</param>
/// <param name="Origin">The date of t = 0, in a model that has dates.</param>
internal sealed record SeriesRequest(IReadOnlyList<Family> Families, DateOnly? Origin)
{
    /// <summary>The first few strata of a family are enough to recognise the header by.</summary>
    private const int MaxStrataSought = 100;

    /// <summary>The model's start. What is wrong with earlier rows does no harm, so it is not reported.</summary>
    public double Start { get; init; } = double.NegativeInfinity;

    /// <summary>Whether the last row before the period is needed too, as the baseline of a running total is.</summary>
    public bool NeedsRowBefore { get; init; }

    /// <summary>Whether all the quantities are new events, which alone can be added over the days of a week.</summary>
    public bool MayAddDays { get; init; }

    /// <summary>The names of the quantities that are whole numbers.</summary>
    public IReadOnlyList<string> Counts { get; init; } = [];

    /// <summary>The axes that the headings of a wide table may name: all of the family's, or any one.</summary>
    public static List<int[]> WaysToSplit(Family family)
    {
        int[] all = [.. Enumerable.Range(0, family.Dimensions.Count)];
        return all.Length > 1 ? [all, .. all.Select(axis => new[] { axis })] : [all];
    }

    /// <summary>The headings that the quantities may have: "cases", "cases[child]" and so on.</summary>
    public List<string> Headings(int maxStrata = MaxStrataSought)
    {
        var headings = new List<string>();
        foreach (var family in Families)
        {
            headings.Add(family.Name);
            foreach (var split in WaysToSplit(family).Select(family.Along))
                headings.AddRange(Enumerable.Range(0, Math.Min(split.Size, maxStrata)).Select(split.NameAt));
        }
        return headings;
    }
}
