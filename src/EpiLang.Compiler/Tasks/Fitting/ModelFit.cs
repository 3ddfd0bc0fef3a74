using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Optimisation;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Profiles;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Inference.Sampling;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Fits a model to a table: plans the problem, finds the best fit, and measures its uncertainty.</summary>
internal static class ModelFit
{
    public static FitResult Run(ModelCache cache, string dataPath, FitOptions options)
    {
        var start = InitialState.Compute(cache, options);
        var r0 = CompileR0InBackground(cache, options);
        var (planned, dataSummary, warnings) = FitPlanner.Plan(start, dataPath, options);
        var execution = ExecutionOf(options);

        var best = MultiStartSearch.Maximise(planned, execution);
        if (ObstacleAt(best, options.Cancellation) is { } obstacle)
        {
            best = best with { Problem = best.Problem.WithoutSensitivities() };
            warnings = [.. warnings, FitPlanner.WarningOfDifferences(obstacle)];
        }
        var problem = best.Problem;

        ulong seed = ChooseSeed(start, options);
        var estimation = options.Sample is { } drawsPerChain
            ? PosteriorSampling.Estimate(problem, best.Optimum, drawsPerChain, seed, execution)
            : ProfileIntervals.Estimate(best, execution);
        Diagnostic[] misfit = Misfit.Find(problem, estimation.Best.Point) is { } warning ? [warning] : [];

        return new FitResult(problem, estimation)
        {
            LogLikelihood = LogLikelihoodAt(problem, estimation.Best.Point, options.Cancellation),
            DataSummary = dataSummary,
            R0 = R0At(r0, estimation.Estimates),
            Seed = estimation.IsSampled ? seed : null,
            Warnings = [.. misfit, .. warnings, .. estimation.Notes.Select(InputErrors.FitWarning)],
            Cancellation = options.Cancellation,
        };
    }

    private static Task<R0Function> CompileR0InBackground(ModelCache cache, ModelOptions options)
    {
        return Task.Run(() => LargeStack.Run(Compile));

        R0Function Compile()
        {
            // Routines are compiled when first called, so one evaluation moves that work to the background too.
            var r0 = R0Function.Create(cache, options);
            r0.Evaluate([]);
            return r0;
        }
    }

    private static Execution ExecutionOf(FitOptions options) =>
        new()
        {
            Threads = Math.Max(1, options.Threads ?? Environment.ProcessorCount),
            Progress = options.Progress,
            Cancellation = options.Cancellation,
        };

    /// <summary>Why the sensitivities are wrong at the best fit, if they are. Only a run can show a slide.</summary>
    private static string? ObstacleAt(BestFit best, CancellationToken cancellation)
    {
        if (best.Problem.Jumps is null)
            return null;

        var objective = new Objective(best.Problem, cancellation);
        objective.Evaluate(best.Optimum.Point);
        return objective.Obstacle;
    }

    private static ulong ChooseSeed(InitialState start, FitOptions options) =>
        options.Seed ?? start.Model.Settings.Seed ?? (ulong)Random.Shared.Next();

    private static double LogLikelihoodAt(FitProblem problem, double[] point, CancellationToken cancellation)
    {
        var objective = new Objective(problem, cancellation);
        objective.Evaluate(point);
        return objective.LogLikelihood;
    }

    private static double? R0At(Task<R0Function> r0, IReadOnlyList<Estimate> estimates)
    {
        var values = estimates.Select(estimate => KeyValuePair.Create(estimate.Name, estimate.Value));
        try
        {
            return r0.GetAwaiter().GetResult().Evaluate(values);
        }
        catch (EpiLangException)
        {
            // A value on its bound may make the start invalid. The fit stands without R0.
            return null;
        }
    }
}
