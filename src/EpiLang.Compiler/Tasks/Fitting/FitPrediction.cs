using EpiLang.Runtime.Inference;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>The curves that a fit gives for its observed quantities.</summary>
internal static class FitPrediction
{
    /// <summary>For the first observed series, up to the last datum or to a later time.</summary>
    public static List<Prediction> Of(FitResult result, double? to, int maxSeries)
    {
        var problem = result.Problem with { Observed = [.. result.Problem.Observed.Take(maxSeries)] };
        double[] best = result.Draws is null
            ? result.Fitter.Best.Point
            : [.. problem.Parameters.Select(parameter => parameter.Coordinate(result.Estimates[parameter.Name].Value))];
        return Prediction.Of(problem, result.Fitter, best, Math.Max(to ?? double.MinValue, problem.Settings.To));
    }
}
