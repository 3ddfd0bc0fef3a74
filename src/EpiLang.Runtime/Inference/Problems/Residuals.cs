namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// How far one series' data lie from the model at a point. The measure is the deviance, which for a single datum is
/// about the square of its distance in standard deviations.
/// </summary>
internal sealed class Residuals(ObservedSeries series)
{
    // A sound model has a deviance of about 1 for each datum. At 9 the data scatter three times as widely as it says,
    // and half of them lie outside its band. The allowance is for chance in a short series.
    private const double MaxMeanDeviance = 9;
    private const double DevianceAllowance = 25;

    /// <summary>A model follows the data if it leaves at most this share of the deviance about their mean.</summary>
    private const double MaxShareUnexplained = 0.3;

    /// <summary>Chance leaves the runs this many standard deviations short in about one series of 1,000.</summary>
    private const double MaxShortfallOfRuns = 3;

    private readonly double mean = series.Data.Average(datum => datum.Value);
    private readonly List<Residual> all = [];
    private double deviance;
    private double devianceAboutMean;

    public ObservedSeries Series => series;

    public IReadOnlyList<Residual> All => all;

    public bool AreFarOutsideBand => deviance > MaxMeanDeviance * all.Count + DevianceAllowance;

    /// <summary>Whether a level line fits clearly better, and the data keep to one side for long stretches.</summary>
    public bool MissTrend => deviance > devianceAboutMean + 2 * IntervalLevel.FallAtEnd && HaveTooFewRuns();

    /// <summary>An estimated spread can widen the band around any curve, so the curve must beat a level line.</summary>
    private bool AreWellExplained => !AreFarOutsideBand && deviance <= MaxShareUnexplained * devianceAboutMean;

    public static bool AreAllWellExplained(FitProblem problem, double[] point) =>
        At(problem, point).TrueForAll(residuals => residuals.AreWellExplained);

    /// <summary>The residuals of each series. Those that a failed run did not reach are missing.</summary>
    public static List<Residuals> At(FitProblem problem, double[] point)
    {
        var bySeries = problem.Observed.Select(series => new Residuals(series)).ToList();
        try
        {
            new PointSolver(problem).SolveAtData(point, (position, arguments) =>
                bySeries[position.Series].Add(arguments)
            );
        }
        catch (EpiLangException)
        {
            // A point from a rough search may fail at the full tolerance.
        }
        return bySeries;
    }

    /// <summary>The runs test of Wald and Wolfowitz, on the side of the curve that each datum lies on.</summary>
    private bool HaveTooFewRuns()
    {
        double above = all.Count(residual => residual.IsAboveCurve);
        double below = all.Count - above;
        int runs = 1 + all.Zip(all.Skip(1)).Count(pair => pair.First.IsAboveCurve != pair.Second.IsAboveCurve);

        double expected = 1 + 2 * above * below / all.Count;
        double variance = (expected - 1) * (expected - 2) / (all.Count - 1);
        return expected - runs > MaxShortfallOfRuns * Math.Sqrt(variance);
    }

    private void Add(double[] arguments)
    {
        var datum = series.Data[all.Count];
        var likelihood = series.Likelihood;
        var residual = new Residual(datum, likelihood.Centre(arguments), likelihood.Deviance(datum.Value, arguments));
        all.Add(residual);
        deviance += residual.Deviance;
        devianceAboutMean += likelihood.Deviance(datum.Value, likelihood.CentredOn(mean, arguments));
    }
}

/// <summary>One datum, the value that the model expects there, and the deviance between them.</summary>
internal sealed record Residual(DataPoint Datum, double Expected, double Deviance)
{
    public bool IsAboveCurve => Datum.Value > Expected;

    /// <summary>About how many standard deviations the datum lies above the curve.</summary>
    public double Standardised => Math.CopySign(Math.Sqrt(Math.Max(0, Deviance)), Datum.Value - Expected);
}
