using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>
/// How well the chains have mixed for one parameter, judged on the normalised ranks of their halves (Vehtari, Gelman,
/// Simpson, Carpenter and Bürkner 2021).
/// </summary>
/// <param name="RHat">Split R-hat, which is near 1 if the chains agree in both location and spread.</param>
/// <param name="Ess">The bulk effective sample size.</param>
internal sealed record ChainDiagnostics(double RHat, double Ess)
{
    public static ChainDiagnostics Of(IReadOnlyList<double[]> chains)
    {
        // A chain of odd length loses its middle draw.
        int halfLength = chains[0].Length / 2;
        double[] draws = [.. chains.SelectMany(chain => chain.Take(halfLength).Concat(chain.TakeLast(halfLength)))];

        // Folding the draws about their median shows chains that agree in location and differ in spread.
        double median = draws.Median();
        double[] folded = Array.ConvertAll(draws, draw => Math.Abs(draw - median));

        double[][] bulkHalves = [.. NormalisedRanks(draws).Chunk(halfLength)];
        double[][] foldedHalves = [.. NormalisedRanks(folded).Chunk(halfLength)];
        return new ChainDiagnostics(
            RHat: Math.Max(SplitRHat(bulkHalves), SplitRHat(foldedHalves)),
            Ess: EffectiveSampleSize(bulkHalves)
        );
    }

    /// <summary>Replaces each draw by the normal quantile of its rank, with the paper's offsets.</summary>
    private static double[] NormalisedRanks(double[] draws) =>
        Array.ConvertAll(draws.Ranks(), rank => Normal.InvCDF(0, 1, (rank - 0.375) / (draws.Length + 0.25)));

    private static double SplitRHat(double[][] halves) => Math.Sqrt(TotalVariance(halves) / WithinVariance(halves));

    private static double EffectiveSampleSize(double[][] halves)
    {
        int drawCount = halves.Length * halves[0].Length;

        // Antithetic chains can give a time near 0, and this floor keeps the size from exploding.
        double minTime = 1 / Math.Log10(drawCount);
        return drawCount / Math.Max(AutocorrelationTime(halves), minTime);
    }

    /// <summary>Geyer's initial monotone sequence: pairs of autocorrelations are summed while positive.</summary>
    private static double AutocorrelationTime(double[][] halves)
    {
        int length = halves[0].Length;
        double within = WithinVariance(halves);
        double total = TotalVariance(halves);
        double[][] centred = Array.ConvertAll(halves, SubtractMean);

        double time = -1;
        double smallestPair = double.PositiveInfinity;
        for (int lag = 0; lag + 1 < length; lag += 2)
        {
            double pair = Autocorrelation(lag) + Autocorrelation(lag + 1);
            if (!(pair > 0))
                break;
            smallestPair = Math.Min(pair, smallestPair);
            time += 2 * smallestPair;
        }
        return time;

        double Autocorrelation(int lag)
        {
            if (lag == 0)
                return 1;
            double autocovariance = centred.Average(half => Dot(half[lag..], half) / length);
            return 1 - (within - autocovariance) / total;
        }
    }

    private static double WithinVariance(double[][] halves) => halves.Average(half => half.Variance());

    /// <summary>The estimate of the posterior variance from the variances within and between the halves.</summary>
    private static double TotalVariance(double[][] halves)
    {
        int length = halves[0].Length;
        double varianceOfMeans = halves.Select(half => half.Mean()).Variance();
        return WithinVariance(halves) * (length - 1) / length + varianceOfMeans;
    }

    private static double[] SubtractMean(double[] values)
    {
        double mean = values.Mean();
        return Array.ConvertAll(values, value => value - mean);
    }
}
