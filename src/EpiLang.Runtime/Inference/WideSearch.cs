using EpiLang.Runtime.Ensembles;

namespace EpiLang.Runtime.Inference;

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

    private readonly Execution execution;
    private readonly WideGuesses guesses;
    private readonly List<Optimum> optima;

    private WideSearch(FitProblem problem, List<Optimum> optima, Execution execution)
    {
        Problem = problem;
        this.optima = optima;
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
    /// <param name="execution">The threads to use.</param>
    public static WideSearch Run(FitProblem problem, Optimum[] known, Execution execution)
    {
        var logarithmic = problem.WithParameters(parameter => parameter.OnLogarithmicScale());
        var possible = known.Where(optimum => double.IsFinite(optimum.LogPosterior));
        var converted = possible.Select(each => each with { Point = logarithmic.PointFrom(problem, each.Point) });

        var search = new WideSearch(logarithmic, [.. converted], execution);
        search.RunRounds();
        return search;
    }

    private void RunRounds()
    {
        int idleRounds = 0;
        for (int round = 0; round < MaxRounds && idleRounds < MaxIdleRounds(); round++)
        {
            var before = Best;
            RunRound(before?.Point ?? StartingGuesses.Declared(Problem), round, isNewCentre: idleRounds == 0);

            double needed = before is null ? double.MinValue : before.LogPosterior + before.Margin(MinGain);
            idleRounds = Best?.LogPosterior > needed ? 0 : idleRounds + 1;
        }
    }

    private int MaxIdleRounds()
    {
        bool isWellExplained =
            Best is { } best && Residuals.At(Problem, best.Point).TrueForAll(residuals => residuals.AreWellExplained);
        return isWellExplained ? IdleRoundsIfWellExplained : IdleRoundsOtherwise;
    }

    private void RunRound(double[] centre, int round, bool isNewCentre)
    {
        var search = RoughSearchAround(centre);
        var starts = isNewCentre ? PeaksOfScans(search, centre) : [];

        var random = search.Evaluate(guesses.Draw(centre, round));
        starts.AddRange(Guess.Rank(random).Take(RankedStarts));
        var others = random.Where(guess => guess.IsPossible).Select(guess => guess.Point).Except(starts);
        starts.AddRange([.. others.Take(UnrankedStarts)]);

        optima.AddRange(search.ClimbThoroughly(starts).Where(optimum => double.IsFinite(optimum.LogPosterior)));
    }

    /// <summary>Long steps make a seasonal model much faster, and are taken if they miss nothing here.</summary>
    private RoughSearch RoughSearchAround(double[] centre)
    {
        var withLongSteps = Problem with { AllowsLongSteps = true };
        var careful = new Objective(Problem, execution.Cancellation);
        double logPosterior = careful.Evaluate(centre);
        double error = new Objective(withLongSteps, execution.Cancellation).Evaluate(centre) - logPosterior;

        double stepsAtCentre = double.IsFinite(logPosterior) ? careful.StepsTaken : 0;
        double usualSteps = stepsAtCentre + StepsPerDataTime * Problem.Observed.Max(series => series.Data.Count);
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
