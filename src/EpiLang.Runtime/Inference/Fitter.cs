using System.Runtime.ExceptionServices;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference;

/// <summary>Finds the best fit from many starts, and then its intervals: by profiles, or by sampling.</summary>
internal sealed class Fitter(FitProblem problem, Execution execution)
{
    public const int Chains = 4;

    private const int GuessesPerUnknown = 30,
        Climbs = 8,
        MostRestarts = 5;

    // Sampling is exact for the slightly different posterior of any fixed tolerance, and that differs by far less than it can resolve.
    private const double SamplingRtol = 1e-6,
        RankingRtol = 1e-3;

    public List<string> Notes { get; } = [];

    public Optimum Best { get; private set; } = new([], 0, [], [], false);

    /// <summary>Points that stand for the uncertainty, and their log posteriors: the draws if there are any.</summary>
    public List<Chain> Draws { get; } = [];

    public LaplaceApproximation? Shape { get; private set; }

    public Objective NewObjective() => new(problem, execution.Cancellation);

    public void Maximise()
    {
        double[][] guesses = Guesses();
        var declared = NewObjective();
        declared.Evaluate(guesses[0]);
        double usualSteps = 1000 + 5 * declared.StepsTaken;
        // Most guesses are far off, some of them stiff; rough solutions are enough to rank them and to climb near the top.
        Objective Rough(double rtol) =>
            new(
                problem with
                {
                    Settings = problem.Settings with
                    {
                        Rtol = problem.HasTangents || rtol > SamplingRtol ? rtol : problem.Settings.Rtol,
                    },
                },
                execution.Cancellation
            )
            {
                MostSteps = usualSteps,
            };
        double[] values = InParallel(
            guesses.Length,
            () => Rough(RankingRtol),
            (objective, k) => objective.Evaluate(guesses[k])
        );
        int[] starts =
        [
            .. Enumerable
                .Range(0, guesses.Length)
                .Where(k => k == 0 || double.IsFinite(values[k]))
                .OrderByDescending(k => k == 0)
                .ThenByDescending(k => values[k])
                .Take(Climbs + problem.Size),
        ];
        var near = InParallel(
            starts.Length,
            () => Rough(SamplingRtol),
            (objective, k) => Bfgs.Maximise(objective, guesses[starts[k]], gain: 1e-3)
        );
        var distinct = near.Where(
                (summit, k) =>
                    !near.Take(k).Any(earlier => Math.Abs(earlier.Value - summit.Value) < 0.01)
                    && !(summit.Value < near.Max(each => each.Value) - 1)
            )
            .ToList();
        var summits = InParallel(distinct.Count, NewObjective, (objective, k) =>
                Bfgs.Maximise(objective, distinct[k].Point, distinct[k].Spread)
            )
            .Where(summit => double.IsFinite(summit.Value))
            .ToList();
        if (summits.Count == 0)
            throw declared.Failure ?? InputErrors.NoFit();
        // Among equals the first, which began at the declared values.
        double best = summits.Max(summit => summit.Value);
        Best = summits.First(summit => summit.Value > best - 1e-6);
    }

    public List<Estimate> Profiles()
    {
        for (int restart = 0; ; restart++)
        {
            var shape = Shape = new LaplaceApproximation(NewObjective(), Best.Point);
            var ends = InParallel(2 * problem.Size, NewObjective, (objective, e) =>
                ProfileLikelihood.End(
                    objective,
                    problem.Parameters[e / 2],
                    e / 2,
                    e % 2 * 2 - 1,
                    Best,
                    shape.Covariance
                )
            );
            if (ends.Select(end => end.Better).OfType<Optimum>().MaxBy(summit => summit.Value) is { } better)
            {
                if (restart == MostRestarts)
                    throw InputErrors.NoFit();
                Best = Bfgs.Maximise(NewObjective(), better.Point);
                continue;
            }
            if (!Best.Converged)
                Notes.Add("The search had not settled when it stopped, so the estimates may not be the best.");
            var estimates = problem
                .Parameters.Select(
                    (unknown, k) => Summarise(unknown, k, ends[2 * k].Coordinate, ends[2 * k + 1].Coordinate)
                )
                .ToList();
            foreach (
                int[] group in shape.Confounded([
                    .. Enumerable
                        .Range(0, problem.Size)
                        .Where(k =>
                            estimates[k].Value != problem.Parameters[k].Lower
                            && estimates[k].Value != problem.Parameters[k].Upper
                        ),
                ])
            )
                Notes.Add(
                    $"The data can hardly tell {Wording.List(group.Select(k => problem.Parameters[k].Name))} apart: a change in one is made up for by the {(group.Length > 2 ? "others" : "other")}. Fix one, or give it a prior."
                );
            return estimates;
        }
    }

    public List<Estimate> Sample(int draws, ulong seed)
    {
        var coarse = problem with
        {
            Settings = problem.Settings with { Rtol = problem.HasTangents ? SamplingRtol : problem.Settings.Rtol },
        };
        var tight = new Objective(problem, execution.Cancellation) { OfCoordinates = true };
        double[] mode = Bfgs.Maximise(tight, Best.Point).Point;
        var shape = Shape = new LaplaceApproximation(tight, mode);
        int done = 0;
        void Progress()
        {
            lock (Notes)
                execution.Progress?.Invoke(++done / (Chains * (double)(draws + Nuts.WarmUp)));
        }
        Draws.AddRange(
            InParallel(
                Chains,
                () => new Objective(coarse, execution.Cancellation) { OfCoordinates = true },
                (objective, chain) => new Nuts(objective, seed, chain + 1).Sample(mode, shape, draws, Progress)
            )
        );

        var estimates = problem
            .Parameters.Select(
                (unknown, k) =>
                {
                    var chains = Draws.ConvertAll(chain =>
                        chain.Points.ConvertAll(point => unknown.ValueAt(point[k])).ToArray()
                    );
                    double[] all = [.. chains.SelectMany(chain => chain).Order()];
                    double Quantile(double p) =>
                        MathNet.Numerics.Statistics.SortedArrayStatistics.QuantileCustom(
                            all,
                            p,
                            MathNet.Numerics.Statistics.QuantileDefinition.R7
                        );
                    var (rhat, ess) = ChainDiagnostics.Of(chains);
                    return new Estimate(unknown.Name, all.Average(), Quantile(0.025), Quantile(0.975), rhat, ess);
                }
            )
            .ToList();
        if (Draws.Sum(chain => chain.Divergences) is > 0 and var divergences)
            Notes.Add(
                $"{Wording.Count(divergences)} of {Wording.Count(Chains * draws)} draws ended in a divergence, so part of the posterior may be missed. Narrower bounds or priors usually help."
            );
        if (
            estimates
                .Where(estimate => !(estimate.RHat <= 1.01 && estimate.Ess >= 400))
                .Select(estimate => estimate.Name)
                .ToList() is
            { Count: > 0 } poor
        )
            Notes.Add(
                $"The chains mix poorly for {Wording.List(poor)} (R-hat above 1.01, or fewer than 400 effective draws). Draw more, or add priors."
            );
        if (
            problem
                .Parameters.Where(unknown => unknown.Prior is null && double.IsInfinity(unknown.Upper - unknown.Lower))
                .Select(unknown => unknown.Name)
                .ToList() is
            { Count: > 0 } flat
        )
            Notes.Add(
                $"There is no prior or pair of bounds for {Wording.List(flat)}, so the posterior exists only if the data pin that down."
            );
        return estimates;
    }

    private Estimate Summarise(FreeParameter unknown, int k, double? low, double? high)
    {
        double value = unknown.ValueAt(Best.Point[k]);
        bool IsAsGoodAt(int side, double bound) =>
            double.IsFinite(bound)
            && NewObjective().Evaluate([.. Best.Point.Select((u, j) => j == k ? u + side * FreeParameter.Edge / 2 : u)])
                >= Best.Value - 1e-7;
        // A prior that is infinite at a bound draws the search right up to it.
        bool IsDrawnTo(int side, double bound) =>
            double.IsFinite(bound) && side * Best.Point[k] > 10 * FreeParameter.Edge;
        bool atLower = (low is null && IsAsGoodAt(-1, unknown.Lower)) || IsDrawnTo(-1, unknown.Lower),
            atUpper = (high is null && IsAsGoodAt(1, unknown.Upper)) || IsDrawnTo(1, unknown.Upper);
        if (low is null && high is null && atLower == atUpper)
            Notes.Add($"The data do not pin {unknown.Name} down: every value that it may take fits about as well.");
        else if (atLower || atUpper)
            Notes.Add(
                $"The estimate of {unknown.Name} sits on its {(atLower ? "lower" : "upper")} bound, {Wording.Number(value = atLower ? unknown.Lower : unknown.Upper)}. Widen the bounds if they are not a fact."
            );
        else if (low is null || high is null)
            Notes.Add(
                $"The data set no {(low is null ? "lower" : "upper")} limit on {unknown.Name}{(double.IsFinite(low is null ? unknown.Lower : unknown.Upper) ? ": its interval ends at the bound" : "")}."
            );
        return new Estimate(
            unknown.Name,
            value,
            low is { } from ? unknown.ValueAt(from) : unknown.Lower,
            high is { } to ? unknown.ValueAt(to) : unknown.Upper
        );
    }

    /// <summary>The declared values first; then points near them, far from them, and anywhere between the bounds.</summary>
    private double[][] Guesses()
    {
        var random = Xoshiro.Seeded(0, 0);
        double[] declared =
        [
            .. problem.Parameters.Select(unknown =>
                unknown.Coordinate(unknown.Guess) is var u && double.IsFinite(u) ? u
                : unknown.Guess <= unknown.Lower ? -4
                : 4
            ),
        ];
        var guesses = new List<double[]> { declared };
        while (guesses.Count <= GuessesPerUnknown * (problem.Size + 1))
        {
            var point = new double[declared.Length];
            foreach (var (k, unknown) in problem.Parameters.Index())
            {
                double spread = random.Normal() * (guesses.Count % 4 == 0 ? 0.7 : 2.5),
                    share = guesses.Count % 4 == 2 ? random.Uniform() : Math.Pow(10, -5 * random.Uniform());
                point[k] =
                    guesses.Count % 4 >= 2 && double.IsFinite(unknown.Upper - unknown.Lower)
                        ? Math.Log(share / (1 - share))
                    : unknown.IsFree && declared[k] != 0 ? declared[k] * Math.Exp(spread)
                    : declared[k] + spread;
            }
            guesses.Add(point);
        }
        return [.. guesses];
    }

    // Each result depends on its index alone, never on the threads.
    private T[] InParallel<T>(int count, Func<Objective> create, Func<Objective, int, T> work)
    {
        var (results, next) = (new T[count], -1);
        ExceptionDispatchInfo? fault = null;
        void Work()
        {
            try
            {
                var objective = create();
                for (int k; fault is null && (k = Interlocked.Increment(ref next)) < count; )
                    results[k] = work(objective, k);
            }
            catch (Exception error)
            {
                fault ??= ExceptionDispatchInfo.Capture(error);
            }
        }
        var helpers = Enumerable
            .Range(1, Math.Max(0, Math.Min(execution.Threads, count) - 1))
            .Select(_ => new Thread(Work) { IsBackground = true })
            .ToList();
        helpers.ForEach(helper => helper.Start());
        Work();
        helpers.ForEach(helper => helper.Join());
        fault?.Throw();
        return results;
    }
}
