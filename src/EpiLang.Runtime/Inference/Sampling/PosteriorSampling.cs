using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;
using MathNet.Numerics.Statistics;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>Samples the posterior in several chains, and gives its means and central 95% intervals.</summary>
internal static class PosteriorSampling
{
    private const int ChainCount = 4;

    // The windows of the warm-up, in transitions of each chain. The first lets the chains leave their starts, and the
    // last tunes their step sizes. After each window between, the draws of all the chains improve the whitening.
    private const int SettlingWindow = 25;
    private const int FinalWindow = 50;
    private static readonly int[] WhiteningWindows = [30, 100];

    private const double LowerQuantile = 0.025;
    private const double UpperQuantile = 0.975;

    // The limits that Vehtari and others (2021) recommend for four chains. The note on poor mixing quotes them.
    private const double MaxRHat = 1.01;
    private const double MinEffectiveDraws = 400;

    public static Estimation Estimate(
        FitProblem problem,
        Optimum best,
        int drawsPerChain,
        ulong seed,
        Execution execution
    )
    {
        // The Jacobian moves the mode away from the best fit.
        var objective = new Objective(problem, execution.Cancellation) { IncludesJacobian = true };
        double[] mode = Bfgs.Maximise(objective, best.Point).Point;
        var approximation = LaplaceApproximation.At(objective, mode);

        var relaxed = SamplingTolerance.Relax(problem, mode, approximation, execution.Cancellation);
        var chains = RunChains(relaxed, mode, approximation, drawsPerChain, seed, execution);

        var estimates = new List<Estimate>();
        for (int k = 0; k < problem.ParameterCount; k++)
            estimates.Add(Summarise(problem, k, chains));

        string?[] notes = [DivergenceNote(chains), MixingNote(estimates), ImproperPriorNote(problem)];
        return new Estimation(best, estimates, [.. notes.OfType<string>()], approximation, chains);
    }

    private static Chain[] RunChains(
        FitProblem problem,
        double[] mode,
        LaplaceApproximation approximation,
        int drawsPerChain,
        ulong seed,
        Execution execution
    )
    {
        int transitions = SettlingWindow + WhiteningWindows.Sum() + FinalWindow + drawsPerChain;
        var progress = new ProgressCounter(ChainCount * transitions, execution.Progress);
        var chains = new NutsChain[ChainCount];
        var first = CreateObjective();
        for (int k = 0; k < ChainCount; k++)
        {
            chains[k] = new NutsChain(progress.CountOne);
            chains[k].Seed(seed, number: k + 1);
            chains[k].ChooseStart(first, mode, approximation);
        }

        var whitening = new Whitening(approximation.CovarianceRoot);
        TuneStepSizes(SettlingWindow);
        foreach (int window in WhiteningWindows)
            whitening = whitening.AdaptTo(TuneStepSizes(window));
        TuneStepSizes(FinalWindow);
        return ForEachChain((objective, chain) => chain.Sample(objective, whitening, drawsPerChain));

        List<double[]>[] TuneStepSizes(int window) =>
            ForEachChain((objective, chain) => chain.TuneStepSize(objective, whitening, window));

        T[] ForEachChain<T>(Func<Objective, NutsChain, T> work)
            where T : class => ParallelJobs.Run(chains, execution.Threads, CreateObjective, work);

        Objective CreateObjective() => new(problem, execution.Cancellation) { IncludesJacobian = true };
    }

    private static Estimate Summarise(FitProblem problem, int k, Chain[] chains)
    {
        double[][] valuesByChain = Array.ConvertAll(chains, chain => chain.ValuesOf(problem, k));
        var diagnostics = ChainDiagnostics.Of(valuesByChain);

        double[] sorted = [.. valuesByChain.SelectMany(values => values).Order()];
        double lower = SortedArrayStatistics.QuantileCustom(sorted, LowerQuantile, QuantileDefinition.R7);
        double upper = SortedArrayStatistics.QuantileCustom(sorted, UpperQuantile, QuantileDefinition.R7);
        return new Estimate(problem.Parameters[k].Name, sorted.Average(), lower, upper, diagnostics);
    }

    private static string? DivergenceNote(Chain[] chains)
    {
        int divergences = chains.Sum(chain => chain.Divergences);
        if (divergences == 0)
            return null;

        int draws = chains.Sum(chain => chain.Draws.Count);
        return $"{Wording.Count(divergences)} of {Wording.Count(draws)} draws ended in a divergence, "
            + "so part of the posterior may be missed. Narrower bounds or priors usually help.";
    }

    private static string? MixingNote(List<Estimate> estimates)
    {
        var poorlyMixed = estimates.FindAll(estimate => !HasMixedWell(estimate));
        if (poorlyMixed.Count == 0)
            return null;

        return $"The chains mix poorly for {Wording.List(poorlyMixed.Select(estimate => estimate.Name))} "
            + "(R-hat above 1.01, or fewer than 400 effective draws). Draw more, or add priors.";
    }

    private static bool HasMixedWell(Estimate estimate) => estimate is { RHat: <= MaxRHat, Ess: >= MinEffectiveDraws };

    private static string? ImproperPriorNote(FitProblem problem)
    {
        var improper = problem.Parameters.Where(each => each.Prior is null && !each.HasFiniteRange).ToList();
        if (improper.Count == 0)
            return null;

        return $"There is no prior or pair of bounds for {Wording.List(improper.Select(each => each.Name))}, "
            + "so the posterior exists only if the data pin that down.";
    }

    /// <summary>Reports the fraction done, in rising order, as several threads count their transitions.</summary>
    private sealed class ProgressCounter(int total, Action<double>? report)
    {
        private readonly Lock gate = new();
        private int done;

        public void CountOne()
        {
            lock (gate)
            {
                done++;
                report?.Invoke(done / (double)total);
            }
        }
    }
}
