using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Stochastic;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Inference;

/// <summary>One observed quantity's fitted curve, with the band that holds 95% of new observations.</summary>
internal sealed record Prediction(ObservedSeries Observed, double[] Times, double[] Centre, double[] Low, double[] High)
{
    private const int Points = 160,
        Draws = 500,
        ObservationsPerDraw = 4;

    /// <summary>The band has both the noise of observing and the uncertainty of the estimates: the draws, or else a normal approximation.</summary>
    public static List<Prediction> Of(FitProblem problem, Fitter fit, double[] best, double to)
    {
        double from = problem.Settings.Times?[0] ?? problem.Settings.From;
        double[] times =
        [
            .. Enumerable.Range(0, Points + 1).Select(k => double.Lerp(from, to, k / (double)Points)).Distinct(),
        ];
        var solver = new Objective(
            problem with
            {
                Settings = problem.Settings with { Times = times, To = to },
            },
            CancellationToken.None
        );
        var predictions = problem
            .Observed.Select(each => new Prediction(
                each,
                times,
                new double[times.Length],
                new double[times.Length],
                new double[times.Length]
            ))
            .ToList();
        var spreads = predictions.ConvertAll(_ => Array.ConvertAll(times, _ => new QuantileSketch()));
        ulong[] stream = new ulong[4];
        new Xoshiro(stream).Seed(0, 1);

        void Follow(double[] point, Action<int, int, Likelihood, double, double> take)
        {
            int row = 0;
            solver.Solve(
                point,
                new RowTarget(
                    (_, values) =>
                    {
                        foreach (var (s, each) in problem.Observed.Index())
                            take(s, row, each.Likelihood, values[each.Column], values[each.Column + each.Stride]);
                        row++;
                    }
                )
            );
        }
        Follow(best, (s, row, likelihood, first, second) =>
            predictions[s].Centre[row] = likelihood.Centre(first, second)
        );
        foreach (var (draw, point) in Plausible(problem, fit, best, stream).ToList().Index())
        {
            try
            {
                Follow(point, (s, row, likelihood, first, second) =>
                {
                    // Where the arguments are not valid, nothing can be observed.
                    bool valid = double.IsFinite(
                        likelihood
                            .Density(
                                likelihood.Counts
                                    ? Math.Floor(likelihood.Centre(first, second))
                                    : likelihood.Centre(first, second),
                                first,
                                second
                            )
                            .Value
                    );
                    for (int k = 0; valid && k < ObservationsPerDraw; k++)
                    {
                        // The same random numbers at every time keep the band smooth.
                        new Xoshiro(stream).Seed((ulong)k, draw);
                        spreads[s][row].Add(likelihood.Draw(new Xoshiro(stream), first, second));
                    }
                });
            }
            catch (EpiLangException)
            {
                // A draw whose run fails beyond the data adds nothing from there on.
            }
        }
        foreach (var (s, prediction) in predictions.Index())
        {
            foreach (var (row, ends) in spreads[s].Select(spread => spread.Quantiles([0.025, 0.975])).Index())
                (prediction.Low[row], prediction.High[row]) = (ends[0], ends[1]);
        }
        return predictions;
    }

    private static IEnumerable<double[]> Plausible(FitProblem problem, Fitter fit, double[] best, ulong[] stream)
    {
        var sampled = fit.Draws.SelectMany(chain => chain.Points).ToList();
        if (sampled.Count > 0 || fit.Shape is not { } shape)
            return Enumerable
                .Range(0, Draws)
                .Select(k => sampled.Count > 0 ? sampled[(int)((long)k * sampled.Count / Draws)] : best);
        // The approximation strays where the likelihood bends; draws that fit far worse than chance allows are dropped.
        var objective = fit.NewObjective();
        double worst = fit.Best.Value - problem.Size / 2.0 - 3 * Math.Sqrt(problem.Size) - 2;
        return Enumerable
            .Range(0, 10 * Draws)
            .Select(_ => shape.Draw(new Xoshiro(stream), best))
            .Where(point => objective.Evaluate(point) > worst)
            .Take(Draws)
            .Append(best);
    }
}
