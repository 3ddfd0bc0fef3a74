using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>
/// Runs one chain of the No-U-Turn sampler. Its warm-up tunes the step size, and improves the whitening that the
/// Laplace approximation gives.
/// </summary>
internal sealed class NutsChain
{
    public const int WarmUpLength = SettlingWindow + FirstWhiteningWindow + SecondWhiteningWindow + FinalWindow;

    // The windows of the warm-up, in transitions. The first lets the chain leave its start, and the last tunes the step
    // size to the final whitening.
    private const int SettlingWindow = 100;
    private const int FirstWhiteningWindow = 150;
    private const int SecondWhiteningWindow = 250;
    private const int FinalWindow = 100;

    // Starts are drawn with this multiple of the posterior's spread, or R-hat could not tell whether the chains meet.
    // The multiple is halved while the start is impossible.
    private const double StartSpread = 2;
    private const double MinStartSpread = 1e-6;

    private const double FirstStepSize = 0.5;

    private readonly Objective objective;
    private readonly Action reportTransition;
    private readonly ulong[] randomState = new ulong[4];

    private double[] point = [];
    private Whitening whitening;
    private double stepSize = FirstStepSize;

    private NutsChain(Objective objective, Whitening whitening, Action reportTransition)
    {
        this.objective = objective;
        this.whitening = whitening;
        this.reportTransition = reportTransition;
    }

    private Xoshiro Random => new(randomState);

    public static Chain Sample(Objective objective, ChainPlan plan, Action reportTransition)
    {
        var chain = new NutsChain(objective, new Whitening(plan.Approximation.CovarianceRoot), reportTransition);
        chain.Random.Seed(plan.Seed, plan.Number);
        chain.ChooseStart(plan.Mode, plan.Approximation);
        chain.WarmUp();

        var draws = new List<PosteriorDraw>();
        while (draws.Count < plan.DrawCount)
            draws.Add(chain.Advance());
        return new Chain(draws);
    }

    private void ChooseStart(double[] mode, LaplaceApproximation approximation)
    {
        for (double spread = StartSpread; ; spread /= 2)
        {
            point = approximation.Draw(Random, mode, spread);
            bool isPossible = double.IsFinite(objective.Evaluate(point, gradient: new double[point.Length]));
            if (isPossible || spread < MinStartSpread)
                return;
        }
    }

    private void WarmUp()
    {
        TuneStepSize(SettlingWindow);
        TuneStepSizeAndWhitening(FirstWhiteningWindow);
        TuneStepSizeAndWhitening(SecondWhiteningWindow);
        TuneStepSize(FinalWindow);
    }

    private void TuneStepSizeAndWhitening(int transitions)
    {
        var visited = TuneStepSize(transitions);
        whitening = whitening.AdaptTo(visited);
    }

    /// <summary>Returns the points that the chain visits meanwhile.</summary>
    private List<double[]> TuneStepSize(int transitions)
    {
        var tuner = new DualAveraging(stepSize);
        var visited = new List<double[]>();
        while (visited.Count < transitions)
        {
            var draw = Advance();
            visited.Add(draw.Point);
            stepSize = tuner.NextStepSize(draw.Acceptance);
        }

        stepSize = tuner.AverageStepSize;
        return visited;
    }

    private PosteriorDraw Advance()
    {
        var draw = Nuts.Transition(objective, whitening, stepSize, point, Random);
        point = draw.Point;
        reportTransition();
        return draw;
    }
}

/// <summary>What one chain is to do.</summary>
/// <param name="Number">The number of the chain, from 1. With the seed, it picks the random stream.</param>
/// <param name="Seed">The seed that all the chains share.</param>
/// <param name="DrawCount">How many draws to make after the warm-up.</param>
/// <param name="Mode">The point around which the chain starts.</param>
/// <param name="Approximation">The shape of the posterior there.</param>
internal sealed record ChainPlan(
    int Number,
    ulong Seed,
    int DrawCount,
    double[] Mode,
    LaplaceApproximation Approximation
);
