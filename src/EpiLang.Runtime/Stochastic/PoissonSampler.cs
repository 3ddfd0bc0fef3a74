using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Stochastic;

/// <summary>Exact Poisson draws, in a time that does not grow with the mean.</summary>
internal static class PoissonSampler
{
    /// <summary>Transformed rejection holds from this mean on. Below it, inversion needs few terms.</summary>
    private const double MinMeanForRejection = 10;

    public static double Poisson(this Xoshiro random, double mean)
    {
        if (mean <= 0)
            return 0;
        return mean < MinMeanForRejection ? ByInversion(random.Uniform(), mean) : ByTransformedRejection(random, mean);
    }

    /// <summary>Sequential search: takes the probabilities of 0, 1, 2... from u until it is used up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ByInversion(double u, double mean)
    {
        double k = 0;
        double probability = Math.Exp(-mean);
        while (u > probability && probability > 0)
        {
            u -= probability;
            k++;
            probability *= mean / k;
        }
        return k;
    }

    /// <summary>
    /// Algorithm PTRS of Hörmann, The transformed rejection method for generating Poisson random variables (1993),
    /// with its symbols and coefficients.
    /// </summary>
    private static double ByTransformedRejection(Xoshiro random, double mean)
    {
        // Set-up: a and b shape the hat function, and vr is the height of the squeeze under the distribution.
        double b = 0.931 + 2.53 * Math.Sqrt(mean);
        double a = -0.059 + 0.02483 * b;
        double vr = 0.9277 - 3.6224 / (b - 2);

        while (true)
        {
            // Transformation: u gives a candidate k from the hat, and v gives a height under the hat.
            double u = random.Uniform() - 0.5;
            double v = random.Uniform();
            double us = 0.5 - Math.Abs(u);
            double k = Math.Floor((2 * a / us + b) * u + mean + 0.43);

            // Squeezes: most candidates are settled without a logarithm.
            bool isSurelyAccepted = us >= 0.07 && v <= vr;
            if (isSurelyAccepted)
                return k;
            bool isSurelyRejected = k < 0 || (us < 0.013 && v > us);
            if (isSurelyRejected)
                continue;

            // Acceptance test: the height must lie under the probability of k.
            double inverseAlpha = 1.1239 + 1.1328 / (b - 3.4);
            double height = v * inverseAlpha / (a / (us * us) + b);
            if (Math.Log(height) <= LogProbability(k, mean))
                return k;
        }
    }

    /// <summary>log(mean^k exp(-mean) / k!), with Stirling's formula arranged so that no large terms cancel.</summary>
    private static double LogProbability(double k, double mean) =>
        k * Math.Log(mean / (k + 1)) + (k + 1 - mean) - 0.5 * Math.Log(Math.Tau * (k + 1)) - Stirling.Correction(k);
}
