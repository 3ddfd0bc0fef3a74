using MathNet.Numerics.Distributions;

namespace EpiLang.Tests.Runtime.Stochastic;

/// <summary>Pearson's test of whole numbers against their exact probabilities.</summary>
internal static class GoodnessOfFit
{
    private const double MinExpectedCount = 20;
    private const int MaxCellCount = 300;

    /// <summary>Both tails have this level, so that too good a fit fails as well.</summary>
    private const double Level = 1e-4;

    /// <summary>Neighbouring values share a cell until it is expected to hold enough draws.</summary>
    /// <param name="first">The least value that may occur.</param>
    /// <param name="probabilities">Of the first value and of each after it. No further value may occur.</param>
    /// <param name="draws">The sample.</param>
    public static void AssertFits(double first, IReadOnlyList<double> probabilities, IReadOnlyList<double> draws)
    {
        var counts = new int[probabilities.Count];
        foreach (double draw in draws)
        {
            if (!double.IsInteger(draw) || draw < first || draw >= first + counts.Length)
                Assert.Fail($"{draw} is not a possible value.");
            counts[(int)(draw - first)]++;
        }

        double expectedPerCell = Math.Max(MinExpectedCount, (double)draws.Count / MaxCellCount);
        double expectedLater = draws.Count;
        double expected = 0;
        double observed = 0;
        double chiSquared = 0;
        int cellCount = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            expected += draws.Count * probabilities[i];
            expectedLater -= draws.Count * probabilities[i];
            observed += counts[i];
            bool isInTail = Math.Min(expectedLater, draws.Count - expectedLater) < 2 * expectedPerCell;
            bool isFull = expected >= (isInTail ? MinExpectedCount : expectedPerCell);
            bool endsCell = i == counts.Length - 1 || (isFull && expectedLater >= MinExpectedCount);
            if (!endsCell)
                continue;

            chiSquared += (observed - expected) * (observed - expected) / expected;
            cellCount++;
            expected = 0;
            observed = 0;
        }

        Assert.InRange(ChiSquared.CDF(cellCount - 1, chiSquared), Level, 1 - Level);
    }
}
