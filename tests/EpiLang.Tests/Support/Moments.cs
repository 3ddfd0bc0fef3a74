using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Support;

/// <summary>Holds a sample to an exact mean and variance, within its own sampling error.</summary>
internal static class Moments
{
    /// <summary>A right method passes this many standard errors about once in 16,000 checks.</summary>
    public const double MaxStandardErrors = 4;

    public static void AssertMoments(double mean, double variance, IReadOnlyList<double> sample)
    {
        double errorOfMean = Math.Sqrt(variance / sample.Count);
        AssertClose(mean, sample.Mean(), relative: 0, absolute: MaxStandardErrors * errorOfMean);

        // The error of a variance depends on the tails, and so is taken from the sample.
        var squares = sample.Select(value => (value - mean) * (value - mean)).ToList();
        double errorOfVariance = squares.StandardDeviation() / Math.Sqrt(sample.Count);
        AssertClose(variance, squares.Mean(), relative: 0, absolute: MaxStandardErrors * errorOfVariance);
    }

    /// <summary>One column at the end of seeded runs, none of which may fail.</summary>
    public static double[] FinalValues(string model, string column, Method method, int runs)
    {
        var options = new RunOptions
        {
            Method = method,
            Runs = runs,
            Seed = 1,
            Table = Table.Final,
            Columns = [column],
        };
        var result = Run(model, options);

        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.IsError);
        return result[column];
    }
}
