namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Decides which surfaces hold the solution, and on which side it leaves the others. Each weight must be 0 with the
/// solution moving to the base side, 1 with it moving to the other, or between with no movement. That is a
/// complementarity problem, solved here by projected Gauss-Seidel sweeps (Acary and Brogliato, Numerical Methods for
/// Nonsmooth Dynamical Systems). A sweep moves only towards surfaces that attract, as small steps would.
/// </summary>
internal static class SideChoice
{
    /// <summary>Sweeps are slow only between surfaces that nearly coincide. The next segment takes them on.</summary>
    private const int MaxSweeps = 1000;

    /// <summary>Changes the weights in place, from a first guess that lies between 0 and 1.</summary>
    public static void Relax(SurfaceSlope[] slopes, double[] weights)
    {
        double largestChange = 1;
        for (int sweep = 0; sweep < MaxSweeps && largestChange > WeightSolver.RoundingTolerance; sweep++)
        {
            largestChange = 0;
            for (int j = 0; j < slopes.Length; j++)
            {
                double weight = ChooseWeight(slopes[j], j, weights);
                largestChange = Math.Max(largestChange, Math.Abs(weight - weights[j]));
                weights[j] = weight;
            }
        }
    }

    /// <summary>The slope on one side of the surface, or 0 if it is lost in rounding or has no value.</summary>
    public static double SlopeOnSide(SurfaceSlope slope, int surface, double[] weights, double side)
    {
        double value = slope.At(weights, surface, side);
        return Math.Abs(value) > WeightSolver.RoundingTolerance * slope.Size ? value : 0;
    }

    private static double ChooseWeight(SurfaceSlope slope, int surface, double[] weights)
    {
        double onBaseSide = SlopeOnSide(slope, surface, weights, side: 0);
        double onOtherSide = SlopeOnSide(slope, surface, weights, side: 1);
        bool baseLeadsBack = onBaseSide > 0;
        bool otherLeadsBack = onOtherSide < 0;

        // The slope is linear in the surface's own weight.
        if (baseLeadsBack && otherLeadsBack)
            return onBaseSide / (onBaseSide - onOtherSide);
        if (baseLeadsBack || otherLeadsBack)
            return baseLeadsBack ? 1 : 0;
        return Math.Round(weights[surface]);
    }
}
