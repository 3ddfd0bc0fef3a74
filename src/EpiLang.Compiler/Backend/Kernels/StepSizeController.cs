using EpiLang.Compiler.Backend.Emit;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// The standard controller of an adaptive step. An error that is proportional to h^order would just meet the tolerance
/// at the step size h (error / tolerance)^(-1 / order).
/// </summary>
internal static class StepSizeController
{
    /// <summary>Aims below the tolerance, which trades slightly shorter steps for fewer rejected ones.</summary>
    private const double SafetyFactor = 0.87;

    // The error estimate holds only near the present step size, so one step changes the size by a limited factor.
    private const double MinFactor = 0.2;
    private const double MaxFactor = 6;

    // A step under MinRelativeSize |t| + MinAbsoluteSize is close to being lost in the rounding of t.
    private const double MinRelativeSize = 4e-15;
    private const double MinAbsoluteSize = 1e-200;

    /// <summary>The factor by which to change the step size. An error of NaN gives the smallest factor.</summary>
    public static LaneValue Factor(CodeBuilder code, LaneValue errorPerTolerance, int errorOrder)
    {
        var ideal = SafetyFactor * FastMath.InverseRoot(code, errorPerTolerance, errorOrder);
        var capped = FastMath.Min(code, ideal, MaxFactor);
        return FastMath.Max(code, capped, MinFactor);
    }

    public static LaneValue IsTooSmall(LaneValue size, LaneValue t) =>
        size < LaneValue.FusedMultiplyAdd(MinRelativeSize, LaneValue.Abs(t), MinAbsoluteSize);
}
