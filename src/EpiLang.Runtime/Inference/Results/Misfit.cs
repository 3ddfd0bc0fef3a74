using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>The warning that even the best fit lies far from the data.</summary>
internal static class Misfit
{
    public const string Code = "EPI0609";

    /// <summary>The warning, which describes the series that fits worst. It is null if the model fits.</summary>
    public static Diagnostic? Find(FitProblem problem, double[] best)
    {
        var bySeries = Residuals.At(problem, best);
        var failing = bySeries.FindAll(residuals => residuals.AreFarOutsideBand);
        if (failing.MaxBy(residuals => residuals.All.Sum(each => each.Deviance)) is not { } worstSeries)
            return bySeries.Find(residuals => residuals.MissTrend) is { } missed ? TrendWarning(missed) : null;

        var worst = worstSeries.All.MaxBy(residual => residual.Deviance)!;
        int outside = worstSeries.All.Count(residual => residual.Deviance > 2 * IntervalLevel.FallAtEnd);
        string share = $"{Wording.Count(outside)} of {Wording.Count(worstSeries.All.Count, "value")}";
        string worstDatum = $"{Wording.Number(worst.Datum.Value)} at {problem.Settings.DescribeTime(worst.Datum.Time)}";
        string message =
            $"The model does not fit the data: at the best fit, its 95% band misses {share} of "
            + $"'{worstSeries.Series.Name}'. The worst is {worstDatum}, "
            + $"where the model gives {Wording.Number(worst.Expected)}.";
        string remedy =
            "check that row, the units, the starting values and the bounds; if the curve does follow the data, "
            + $"allow more noise with {worstSeries.Series.Likelihood.WayToWiden}";
        return Diagnostic.Warning(Code, new Place(problem.DataPath, worst.Datum.Line), message, remedy);
    }

    /// <summary>An estimated spread can widen the band until it holds the data, whatever the curve does.</summary>
    private static Diagnostic TrendWarning(Residuals residuals) =>
        InputErrors.FitWarning(
            $"The fitted curve does not follow '{residuals.Series.Name}': a level line fits better, and the data stay "
                + "on one side of the curve for long stretches. Check the flows, the starting values and the bounds."
        );
}
