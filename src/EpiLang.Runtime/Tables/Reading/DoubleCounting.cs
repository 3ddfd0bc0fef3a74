using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>A number, and the row that it comes from.</summary>
internal sealed record Addend(TableRow Row, double Value);

/// <summary>
/// Looks for totals among rows that are being added, as when a nation stands beside its provinces. Adding them would
/// count everyone twice.
/// </summary>
internal static class DoubleCounting
{
    /// <summary>Enough sums to rule out chance, and few enough to be quick.</summary>
    private const int MaxSumsExamined = 200;

    /// <summary>With this many sums that match, chance is no explanation.</summary>
    private const int MinSumsForProof = 5;

    /// <summary>A single sum may match by chance while its numbers are small, as in 1 + 2 = 3.</summary>
    private const double MinConvincingTotal = 30;

    /// <summary>A total may exceed its parts by this share, for cases of unknown age or place.</summary>
    private const double MaxShareUnknown = 0.05;

    /// <summary>Below a nation there may be regions, provinces and districts.</summary>
    private const int MaxLevels = 3;

    private const double RoundingError = 1e-9;

    /// <summary>Refuses what is proved to hold totals, and warns of what seems to.</summary>
    /// <param name="table">The table of the rows.</param>
    /// <param name="valueColumn">The column that is added.</param>
    /// <param name="allSums">For each time and stratum, the rows that are added.</param>
    public static void Check(HeaderedTable table, int valueColumn, IEnumerable<List<Addend>> allSums)
    {
        var sums = allSums.Where(sum => sum.Count > 1 && TotalOf(sum) > 0).ToList();
        sums = [.. sums.OrderByDescending(TotalOf).Take(MaxSumsExamined)];
        if (sums.Count == 0)
            return;

        // A total is at least as large as any of its parts.
        var largest = sums[0].OrderByDescending(addend => addend.Value).First().Row;
        foreach (int column in table.Columns.Where(column => column != valueColumn))
        {
            string label = largest[column];
            var evidence = Weigh(sums, column, label);
            if (evidence == Evidence.None)
                continue;

            string rows = $"the rows with {Describe(label)} in column '{table.Header[column]}'";
            string keepTotals = table.Query.Spell(new Condition(table.Header[column], label));
            string remedy = $"keep only those, with {keepTotals}, or list the other values there";
            if (evidence == Evidence.Proof)
            {
                string problem = $"{rows} are totals of the others, so adding them all would count twice";
                throw table.File.Error(largest.Line, problem, remedy);
            }

            table.File.WarnAt(largest.Line, $"{rows} look like totals, and are added to the others", remedy);
            return;
        }
    }

    private static Evidence Weigh(List<List<Addend>> sums, int column, string label)
    {
        int otherLabelCount = sums[0].Select(addend => addend.Row[column]).Distinct().Count() - 1;
        if (otherLabelCount == 0)
            return Evidence.None;

        var evidence = WeighNumbers(sums, column, label, otherLabelCount);
        return evidence == Evidence.None && Vocabulary.NamesTotal(label) ? Evidence.Suspicion : evidence;
    }

    /// <summary>
    /// Beside a total, each further level, such as regions and their districts, adds up to it once more. So the other
    /// rows are a whole multiple of it.
    /// </summary>
    private static Evidence WeighNumbers(List<List<Addend>> sums, int column, string label, int otherLabelCount)
    {
        var ratios = sums.ConvertAll(sum => RatioOfOthers(sum, column, label));
        double levels = Math.Round(ratios[0]);

        // A few groups, such as men and women, may well be equal.
        if (!(levels >= 1 && levels <= MaxLevels) || otherLabelCount < 2 * levels)
            return Evidence.None;

        bool isExact = ratios.TrueForAll(ratio => Math.Abs(ratio - levels) <= RoundingError);
        bool isClose = ratios.TrueForAll(ratio => ratio <= levels + RoundingError && ratio >= levels - MaxShareUnknown);
        if (sums.Count >= MinSumsForProof && isClose)
            return isExact && levels == 1 ? Evidence.Proof : Evidence.Suspicion;
        return isExact && TotalOf(sums[0]) >= 2 * MinConvincingTotal ? Evidence.Suspicion : Evidence.None;
    }

    private static double RatioOfOthers(List<Addend> sum, int column, string label)
    {
        double labelled = TotalOf(sum.Where(addend => addend.Row[column] == label));
        return (TotalOf(sum) - labelled) / labelled;
    }

    private static double TotalOf(IEnumerable<Addend> addends) => addends.Sum(addend => addend.Value);

    private static string Describe(string label) => label.Length == 0 ? "an empty cell" : TableFile.Quote(label);

    private enum Evidence
    {
        None,
        Suspicion,
        Proof,
    }
}
