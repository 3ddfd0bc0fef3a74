using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Looks for the best fit at every order of size, without trusting the first guess. Each round climbs from the peaks of
/// scans through the best point so far, and from random points. The rounds end when several have found nothing better.
/// </summary>
internal sealed class WideSearch
{
    /// <summary>This bounds the work where the likelihood keeps rising.</summary>
    private const int MaxRounds = 24;

    // The rounds without a gain after which the search ends. It tries harder while the model does not follow the data.
    private const int IdleRoundsIfWellExplained = 2;
    private const int IdleRoundsOtherwise = 6;

    /// <summary>The gain in log posterior that shows a different optimum, and not the same one more exactly.</summary>
    private const double MinGain = 0.05;

    // The starts of a round. A poor rank may be due to one value alone, such as a reporting rate, so some of the random
    // starts are taken whatever their rank.
    private const int ScanStarts = 6;
    private const int RankedStarts = 5;
    private const int UnrankedStarts = 5;

    /// <summary>Nothing may happen at the best point so far, but a better one needs steps for its data.</summary>
    private const int StepsPerDataTime = 4;

    // The guess, or a poor best point, may be costly only because it is wild. No more of its steps than this count as
    // usual, and the limit grows with each round that finds nothing.
    private const double FirstStepLimit = 400;
    private const double StepLimitGrowth = 4;

    private readonly Execution execution;
    private readonly double declaredSteps;
    private readonly WideGuesses guesses;
    private readonly List<Optimum> optima;

    /// <summary>The rounds since the last gain.</summary>
    private int idleRounds;

    private WideSearch(FitProblem problem, List<Optimum> optima, double declaredSteps, Execution execution)
    {
        Problem = problem;
        this.optima = optima;
        this.declaredSteps = declaredSteps;
        this.execution = execution;
        guesses = new WideGuesses(problem);
    }

    /// <summary>The problem in the coordinates of this search, which are all logarithmic.</summary>
    public FitProblem Problem { get; }

    /// <summary>Where each search has ended.</summary>
    public Optimum[] Optima => PriorSpikes.Exclude(Problem, [.. optima]);

    /// <summary>This is null until a possible point is found.</summary>
    public Optimum? Best => Optima.MaxBy(optimum => optimum.LogPosterior);

    /// <param name="problem">What to fit.</param>
    /// <param name="known">The optima that have been found already.</param>
    /// <param name="declaredSteps">The solver's steps at the declared values.</param>
    /// <param name="execution">The threads to use.</param>
    public static WideSearch Run(FitProblem problem, Optimum[] known, double declaredSteps, Execution execution)
    {
        var logarithmic = problem.WithParameters(parameter => parameter.OnLogarithmicScale());
        var possible = known.Where(optimum => double.IsFinite(optimum.LogPosterior));
        var converted = possible.Select(each => each with { Point = logarithmic.PointFrom(problem, each.Point) });

        var search = new WideSearch(logarithmic, [.. converted], declaredSteps, execution);
        search.RunRounds();
        return search;
    }

    private void RunRounds()
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            var before = Best;
            bool isWellExplained = before is not null && Residuals.AreAllWellExplained(Problem, before.Point);
            if (idleRounds >= (isWellExplained ? IdleRoundsIfWellExplained : IdleRoundsOtherwise))
                return;

            double[] centre = before?.Point ?? StartingGuesses.Declared(Problem);
            RunRound(RoughSearchAround(centre, isWellExplained), centre, round);

            double needed = before is null ? double.MinValue : before.LogPosterior + before.Margin(MinGain);
            idleRounds = Best?.LogPosterior > needed ? 0 : idleRounds + 1;
        }
    }

    private void RunRound(RoughSearch search, double[] centre, int round)
    {
        var starts = idleRounds == 0 ? PeaksOfScans(search, centre) : [];
        starts.Add(StartingGuesses.Declared(Problem));

        var random = search.Evaluate(guesses.Draw(centre, round));
        starts.AddRange(Guess.Rank(random).Take(RankedStarts));
        var others = random.Where(guess => guess.IsPossible).Select(guess => guess.Point).Except(starts);
        starts.AddRange([.. others.Take(UnrankedStarts)]);

        optima.AddRange(search.ClimbThoroughly(starts).Where(optimum => double.IsFinite(optimum.LogPosterior)));
    }

    /// <summary>Long steps make a seasonal model much faster, and are taken if they miss nothing here.</summary>
    private RoughSearch RoughSearchAround(double[] centre, bool isWellExplained)
    {
        var withLongSteps = Problem with { AllowsLongSteps = true };
        var careful = new Objective(Problem, execution.Cancellation);
        double logPosterior = careful.Evaluate(centre);
        double error = new Objective(withLongSteps, execution.Cancellation).Evaluate(centre) - logPosterior;

        double steps = double.IsFinite(logPosterior) ? careful.StepsTaken : 0;
        if (!isWellExplained)
        {
            double limit = FirstStepLimit * Math.Pow(StepLimitGrowth, idleRounds);
            steps = Math.Min(Math.Max(steps, declaredSteps), limit);
        }

        double usualSteps = steps + StepsPerDataTime * Problem.Observed.Max(series => series.Data.Count);
        return new RoughSearch(Math.Abs(error) < MinGain ? withLongSteps : Problem, execution, usualSteps);
    }

    private List<double[]> PeaksOfScans(RoughSearch search, double[] centre)
    {
        var peaks = new List<Guess>();
        foreach (var scan in guesses.Scans(centre))
        {
            var along = search.Evaluate(scan);
            for (int i = 0; i < along.Length; i++)
            {
                if (IsPeak(along, i))
                    peaks.Add(along[i]);
            }
        }
        return [.. Guess.Rank(peaks).Take(ScanStarts)];
    }

    /// <summary>A peak must stand clear of one neighbour, so that the noise on level ground makes none.</summary>
    private static bool IsPeak(Guess[] along, int i)
    {
        double before = along[Math.Max(i - 1, 0)].LogPosterior;
        double after = along[Math.Min(i + 1, along.Length - 1)].LogPosterior;
        double height = along[i].LogPosterior;
        return height >= Math.Max(before, after) && height > Math.Min(before, after) + MinGain;
    }
}
