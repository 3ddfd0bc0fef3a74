using System.Numerics;
using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Stochastic;

/// <summary>Stirling's formula in k + 1: log k! is about (k + 1/2) log(k + 1) - (k + 1) + log(2 pi) / 2.</summary>
internal static class Stirling
{
    /// <summary>From this k on, four terms of the series are exact to rounding.</summary>
    private const int TableSize = 30;

    private static readonly double[] SmallCorrections = TabulateCorrections();

    /// <summary>What must be added to the formula to get log k!, for a whole number k.</summary>
    public static double Correction(double k)
    {
        if (k < TableSize)
            return SmallCorrections[(int)k];

        double r = 1 / (k + 1);
        double r2 = r * r;
        return r * (1.0 / 12 - r2 * (1.0 / 360 - r2 * (1.0 / 1260 - r2 / 1680)));
    }

    /// <summary>
    /// The corrections from r = 1 / (k + 1), by the series alone. It is off by 3e-4 at k = 0 and by 1e-12 at k = 9, so
    /// it suits only a distribution that is all but never so low.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Series(Vector<double> r)
    {
        var r2 = r * r;
        var lastTerms = Vector.Create(1.0 / 1260) - r2 * (1.0 / 1680);
        return r * (Vector.Create(1.0 / 12) - r2 * (Vector.Create(1.0 / 360) - r2 * lastTerms));
    }

    private static double[] TabulateCorrections()
    {
        var corrections = new double[TableSize];
        double logFactorial = 0;
        for (int k = 0; k < TableSize; k++)
        {
            double formula = (k + 0.5) * Math.Log(k + 1) - (k + 1) + 0.5 * Math.Log(Math.Tau);
            corrections[k] = logFactorial - formula;
            logFactorial += Math.Log(k + 1);
        }
        return corrections;
    }
}
