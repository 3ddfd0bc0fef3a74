using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Stochastic;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>
/// Computes fitted curves and their predictive bands. A band holds both the uncertainty of the estimates and the noise
/// of observing: the model is run at many plausible points, and observations are drawn from each run.
/// </summary>
internal sealed class Predictor
{
    /// <summary>Drawing an observation costs far less than a run, so each run gives several.</summary>
    private const int ObservationsPerRun = 4;

    private const double LowQuantile = 0.025;
    private const double HighQuantile = 0.975;

    private readonly PointSolver solver;
    private readonly List<SeriesSamples> allSeries;
    private readonly ulong[] randomState = new ulong[4];

    private Predictor(PointSolver solver, List<SeriesSamples> allSeries)
    {
        this.solver = solver;
        this.allSeries = allSeries;
    }

    private delegate void ArgumentsAction(SeriesSamples samples, int row, double[] arguments);

    /// <param name="problem">The model and its data.</param>
    /// <param name="observed">The series to predict.</param>
    /// <param name="centre">The point that gives the curves.</param>
    /// <param name="plausiblePoints">The points that give the bands.</param>
    /// <param name="to">The time at which the curves end. They begin at the first datum.</param>
    public static List<Prediction> Predict(
        FitProblem problem,
        IReadOnlyList<ObservedSeries> observed,
        double[] centre,
        IReadOnlyList<double[]> plausiblePoints,
        double to
    )
    {
        var curves = CurvePoints.Choose(problem, observed, centre, to);
        var solver = new PointSolver(problem.WithData(curves));
        var allSeries = new List<SeriesSamples>();
        foreach (var (series, curve) in observed.Zip(curves))
            allSeries.Add(new SeriesSamples(series, [.. curve.Data.Select(point => point.Time)]));
        var predictor = new Predictor(solver, allSeries);

        predictor.TraceCurves(centre);
        for (int run = 0; run < plausiblePoints.Count; run++)
            predictor.DrawObservations(plausiblePoints[run], run);
        return allSeries.ConvertAll(samples => samples.ToPrediction());
    }

    private void TraceCurves(double[] centre) =>
        Solve(centre, (samples, row, arguments) => samples.Curve[row] = samples.Likelihood.Centre(arguments));

    private void DrawObservations(double[] point, int run)
    {
        try
        {
            Solve(point, DrawAtRow);
        }
        catch (EpiLangException)
        {
            // A run that fails beyond the data adds nothing from there on.
        }

        void DrawAtRow(SeriesSamples samples, int row, double[] arguments)
        {
            if (!samples.Likelihood.AcceptsArguments(arguments))
                return;

            // Using the same random numbers at every time keeps the band smooth.
            var random = new Xoshiro(randomState);
            for (int k = 0; k < ObservationsPerRun; k++)
            {
                random.Seed((ulong)k, run);
                samples.Observations[row].Add(samples.Likelihood.Draw(random, arguments));
            }
        }
    }

    /// <summary>Runs the model, and hands over the arguments of each series' distribution at each row.</summary>
    private void Solve(double[] point, ArgumentsAction take) =>
        solver.SolveAtData(point, (position, arguments) => take(allSeries[position.Series], position.Datum, arguments));

    /// <summary>What has been gathered for one series, at each time.</summary>
    private sealed class SeriesSamples(ObservedSeries series, double[] times)
    {
        public Likelihood Likelihood => series.Likelihood;

        public double[] Curve { get; } = new double[times.Length];

        public QuantileSketch[] Observations { get; } = Array.ConvertAll(times, _ => new QuantileSketch());

        public Prediction ToPrediction()
        {
            var low = new double[times.Length];
            var high = new double[times.Length];
            for (int row = 0; row < times.Length; row++)
            {
                var edges = Observations[row].Quantiles([LowQuantile, HighQuantile]);
                low[row] = edges[0];
                high[row] = edges[1];
            }
            return new Prediction(series, times, Curve, low, high);
        }
    }
}
