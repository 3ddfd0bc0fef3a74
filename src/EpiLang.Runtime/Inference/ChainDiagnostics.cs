using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference;

/// <summary>Split R-hat and the bulk effective sample size, on normalised ranks (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021).</summary>
internal static class ChainDiagnostics
{
    public static (double RHat, double Ess) Of(IReadOnlyList<double[]> chains)
    {
        int half = chains[0].Length / 2;
        double[] all = [.. chains.SelectMany(chain => chain.Take(half).Concat(chain.TakeLast(half)))];
        double median = all.Median();
        double[][] Normalised(IEnumerable<double> values) =>
            [.. values.Ranks().Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (all.Length + 0.25))).Chunk(half)];
        double[][] bulk = Normalised(all);
        return (Math.Max(RHat(bulk), RHat(Normalised(all.Select(value => Math.Abs(value - median))))), Ess(bulk));
    }

    private static (double Within, double Total) Variances(double[][] halves)
    {
        double within = halves.Average(half => half.Variance());
        return (
            within,
            within * (halves[0].Length - 1) / halves[0].Length + halves.Select(half => half.Mean()).Variance()
        );
    }

    private static double RHat(double[][] halves) => Math.Sqrt(Variances(halves).Total / Variances(halves).Within);

    // Geyer's initial monotone sequence: autocorrelations are summed in pairs while these are positive.
    private static double Ess(double[][] halves)
    {
        var (within, total) = Variances(halves);
        double[][] centred = Array.ConvertAll(halves, half =>
            half.Mean() is var mean ? Array.ConvertAll(half, value => value - mean) : half
        );
        int n = halves[0].Length;
        double Correlation(int lag) =>
            lag == 0 ? 1 : 1 - (within - centred.Average(half => Dot(half[lag..], half) / n)) / total;
        double time = -1,
            previous = double.PositiveInfinity;
        for (int lag = 0; lag + 1 < n && Correlation(lag) + Correlation(lag + 1) is > 0 and var pair; lag += 2)
            time += 2 * (previous = Math.Min(pair, previous));
        return halves.Length * n / Math.Max(time, 1 / Math.Log10(halves.Length * n));
    }
}
