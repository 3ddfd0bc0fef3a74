using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>The curves that a fit gives for its observed quantities.</summary>
internal static class FitPrediction
{
    /// <summary>Predicts the first few observed series, up to the last datum or to a later time.</summary>
    public static List<Prediction> Of(FitResult result, double? to, int maxSeries)
    {
        var problem = result.Problem;
        var firstSeries = problem.Observed.Take(maxSeries).ToList();
        double end = Math.Max(to ?? double.MinValue, problem.Settings.To);
        return Predictor.Predict(problem, firstSeries, CentreOf(result), PlausiblePointsOf(result), end);
    }

    /// <summary>The best fit, or after sampling the point of the posterior means.</summary>
    private static double[] CentreOf(FitResult result)
    {
        var estimation = result.Estimation;
        if (!estimation.IsSampled)
            return estimation.Best.Point;

        var point = new double[result.Problem.ParameterCount];
        for (int k = 0; k < point.Length; k++)
            point[k] = result.Problem.Parameters[k].CoordinateOf(estimation.Estimates[k].Value);
        return point;
    }

    private static List<double[]> PlausiblePointsOf(FitResult result)
    {
        var estimation = result.Estimation;
        if (estimation.IsSampled)
            return PlausiblePoints.FromChains(estimation.Chains);

        var objective = new Objective(result.Problem, result.Cancellation);
        return PlausiblePoints.FromApproximation(objective, estimation.Best, estimation.Approximation);
    }
}
