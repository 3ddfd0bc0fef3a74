namespace EpiLang.Runtime.Stochastic;

/// <summary>Functions that keep their digits for a small argument, unlike double.LogP1 and double.ExpM1.</summary>
internal static class AccurateMath
{
    /// <summary>Up to this size, nine terms of the exponential series are exact to rounding.</summary>
    private const double MaxSeriesArgument = 0.07;

    /// <summary>log(1 + x), by Goldberg 1991, theorem 4: the last factor undoes the rounding of 1 + x.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : x * Math.Log(sum) / (sum - 1);
    }

    /// <summary>exp(x) - 1. For a small x the series is also quicker than the exponential.</summary>
    public static double ExpMinusOne(double x)
    {
        if (Math.Abs(x) > MaxSeriesArgument)
            return Math.Exp(x) - 1;

        // The terms are grouped as in Estrin's scheme, each group divided by its lowest power of x.
        double x2 = x * x;
        double terms2To3 = 1.0 / 2 + x * (1.0 / 6);
        double terms4To5 = 1.0 / 24 + x * (1.0 / 120);
        double terms6To9 = 1.0 / 720 + x * (1.0 / 5040) + x2 * (1.0 / 40320 + x * (1.0 / 362880));
        return x + x2 * (terms2To3 + x2 * terms4To5 + x2 * x2 * terms6To9);
    }
}
