using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>Chooses the times at which fitted curves are drawn, so that they show the means that were fitted.</summary>
internal static class CurveTimes
{
    /// <summary>The number of straight pieces in a smooth curve, which trades smoothness against time.</summary>
    private const int EvenSegments = 160;

    /// <summary>A projection far beyond the data has no more pieces than this.</summary>
    private const int MaxSegments = 5000;

    /// <summary>The moments just before and after a datum are this share of the data's span away from it.</summary>
    private const double MomentPerSpan = 1e-7;

    /// <summary>A mean that changes by more than this share of itself in such a moment has jumped.</summary>
    private const double MinJump = 1e-3;

    /// <summary>
    /// Even times give the smoothest curve. But they would miss a weekly pattern in a long series, and an effect that
    /// holds only at the data's own times, such as 'mod(t, 7) == 0'. Those are drawn in step with the data.
    /// </summary>
    public static double[] Choose(FitProblem problem, List<ObservedSeries> drawn, double[] centre, double to)
    {
        double[] dataTimes = [.. problem.Settings.Times ?? [problem.Settings.From]];
        bool areDataDense = 2 * dataTimes.Length > EvenSegments;
        bool followsData =
            areDataDense || (dataTimes.Length > 1 && HasIsolatedMeans(problem, drawn, centre, dataTimes));
        return followsData ? InStepWith(dataTimes, to) : Even(dataTimes[0], to);
    }

    /// <summary>The usual gap between data, or a multiple of it if the curve would have too many pieces.</summary>
    public static double SpacingInStep(double usualGap, double from, double to) =>
        usualGap * Math.Max(1, Math.Ceiling((to - from) / usualGap / MaxSegments));

    private static double[] Even(double from, double to)
    {
        var times = new double[EvenSegments + 1];
        for (int k = 0; k < times.Length; k++)
            times[k] = double.Lerp(from, to, k / (double)EvenSegments);

        // The times coincide where all the data are at one time.
        return [.. times.Distinct()];
    }

    /// <summary>The data's times, continued at their usual spacing through any gaps and up to the end.</summary>
    private static double[] InStepWith(double[] dataTimes, double to)
    {
        double[] gaps = [.. dataTimes.Skip(1).Select((time, k) => time - dataTimes[k]).Order()];
        double spacing = SpacingInStep(usualGap: gaps[gaps.Length / 2], dataTimes[0], to);

        var times = new List<double>();
        for (int k = 0; k < dataTimes.Length; k++)
        {
            double next = k + 1 < dataTimes.Length ? dataTimes[k + 1] : to;
            times.Add(dataTimes[k]);
            for (int step = 1; dataTimes[k] + (step + 0.5) * spacing < next; step++)
                times.Add(dataTimes[k] + step * spacing);
        }
        if (to > times[^1])
            times.Add(to);
        return [.. times];
    }

    /// <summary>Whether the mean at some datum differs from those just before it and just after it.</summary>
    private static bool HasIsolatedMeans(
        FitProblem problem,
        List<ObservedSeries> drawn,
        double[] centre,
        double[] dataTimes
    )
    {
        double moment = MomentPerSpan * (dataTimes[^1] - dataTimes[0]);
        double[] inner = dataTimes[1..^1];
        if (inner.Length == 0)
            return false;

        var before = MeansAt(problem, drawn, centre, Array.ConvertAll(inner, time => time - moment));
        var at = MeansAt(problem, drawn, centre, inner);
        var after = MeansAt(problem, drawn, centre, Array.ConvertAll(inner, time => time + moment));
        return at.Where((mean, k) => IsJump(before[k], mean) && IsJump(mean, after[k])).Any();
    }

    /// <summary>The mean of every series, at one time after another.</summary>
    private static List<double> MeansAt(FitProblem problem, List<ObservedSeries> drawn, double[] centre, double[] times)
    {
        var means = new List<double>();
        var solver = new PointSolver(problem.WithData(drawn.ConvertAll(series => series.MovedTo(times))));
        solver.SolveAtData(centre, (at, arguments) => means.Add(drawn[at.Series].Likelihood.Centre(arguments)));
        return means;
    }

    private static bool IsJump(double a, double b) => Math.Abs(a - b) > MinJump * (Math.Abs(a) + Math.Abs(b));
}
