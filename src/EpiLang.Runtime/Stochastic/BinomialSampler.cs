namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Exact binomial draws, in a time that does not grow with the number of trials. MathNet's sampler makes one draw for
/// each trial. For many draws at once, <see cref="BinomialBatch"/> is quicker.
/// </summary>
internal static class BinomialSampler
{
    /// <summary>Transformed rejection holds from this mean on. Below it, inversion needs few terms.</summary>
    private const double MinMeanForRejection = 10;

    /// <summary>The successes in n trials that each have the probability p.</summary>
    public static double Binomial(this Xoshiro random, double n, double p)
    {
        if (p <= 0 || n <= 0)
            return 0;
        if (p > 0.5)
            return n - random.Binomial(n, 1 - p);

        double odds = p / (1 - p);
        if (n * p < MinMeanForRejection)
            return ByInversion(random.Uniform(), n, odds, probabilityOfZero: Math.Exp(n * AccurateMath.LogOnePlus(-p)));
        return ByTransformedRejection(random, n, p, odds);
    }

    /// <summary>Sequential search: takes the probabilities of 0, 1, 2... from u until it is used up.</summary>
    private static double ByInversion(double u, double n, double odds, double probabilityOfZero)
    {
        double k = 0;
        double probability = probabilityOfZero;
        while (u > probability && k < n && probability > 0)
        {
            u -= probability;
            probability *= odds * (n - k) / (k + 1);
            k++;
        }
        return k;
    }

    /// <summary>
    /// Algorithm BTRS of Hörmann, The generation of binomial random variates (1993), with its symbols and
    /// coefficients. It needs p to be at most one half.
    /// </summary>
    private static double ByTransformedRejection(Xoshiro random, double n, double p, double odds)
    {
        // Set-up: a and b shape the hat function, and vr is the height of the squeeze under the distribution.
        double standardDeviation = Math.Sqrt(n * p * (1 - p));
        double b = 1.15 + 2.53 * standardDeviation;
        double a = -0.0873 + 0.0248 * b + 0.01 * p;
        double vr = 0.92 - 4.2 / b;

        while (true)
        {
            // Transformation: u gives a candidate k from the hat, and v gives a height under the hat.
            double u = random.Uniform() - 0.5;
            double v = random.Uniform();
            double us = 0.5 - Math.Abs(u);
            double k = Math.Floor((2 * a / us + b) * u + n * p + 0.5);
            if (k < 0 || k > n)
                continue;

            // Squeeze: most candidates are accepted without a logarithm.
            bool isSurelyAccepted = us >= 0.07 && v <= vr;
            if (isSurelyAccepted)
                return k;

            // Acceptance test: the height must lie under the probability of k, relative to that of the mode.
            double mode = Math.Floor((n + 1) * p);
            double height = v * (2.83 + 5.1 / b) * standardDeviation / (a / (us * us) + b);
            if (Math.Log(height) <= LogProbabilityRatio(k, mode, n, odds))
                return k;
        }
    }

    /// <summary>log(P(k) / P(mode)), by Stirling's formula for each of the four factorials.</summary>
    private static double LogProbabilityRatio(double k, double mode, double n, double odds)
    {
        double uncorrected =
            (mode + 0.5) * Math.Log((mode + 1) / (odds * (n - mode + 1)))
            + (n + 1) * AccurateMath.LogOnePlus((k - mode) / (n - k + 1))
            + (k + 0.5) * Math.Log(odds * (n - k + 1) / (k + 1));
        return uncorrected
            + Stirling.Correction(mode)
            + Stirling.Correction(n - mode)
            - Stirling.Correction(k)
            - Stirling.Correction(n - k);
    }
}
