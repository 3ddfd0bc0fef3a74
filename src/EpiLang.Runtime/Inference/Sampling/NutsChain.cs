using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>
/// One chain of the No-U-Turn sampler, with its own random stream and step size. Each call may come from another
/// thread, and so brings that thread's objective.
/// </summary>
internal sealed class NutsChain(Action reportTransition)
{
    // Starts are drawn with this multiple of the posterior's spread, or R-hat could not tell whether the chains meet.
    // The multiple is halved while the start is impossible.
    private const double StartSpread = 2;
    private const double MinStartSpread = 1e-6;

    private const double FirstStepSize = 0.5;

    private readonly ulong[] randomState = new ulong[4];

    private Position position = new(Point: [], double.NegativeInfinity, Gradient: []);
    private double stepSize = FirstStepSize;

    private Xoshiro Random => new(randomState);

    /// <summary>The seed and the chain's number, from 1, pick its random stream.</summary>
    public void Seed(ulong seed, int number) => Random.Seed(seed, number);

    public void ChooseStart(Objective objective, double[] mode, LaplaceApproximation approximation)
    {
        for (double spread = StartSpread; ; spread /= 2)
        {
            position = Position.At(objective, approximation.Draw(Random, mode, spread));
            if (double.IsFinite(position.LogDensity) || spread < MinStartSpread)
                return;
        }
    }

    /// <summary>Returns the points that the chain visits meanwhile.</summary>
    public List<double[]> TuneStepSize(Objective objective, Whitening whitening, int transitions)
    {
        var tuner = new DualAveraging(stepSize);
        var visited = new List<double[]>();
        while (visited.Count < transitions)
        {
            var draw = Advance(objective, whitening);
            visited.Add(draw.Point);
            stepSize = tuner.NextStepSize(draw.Acceptance);
        }

        stepSize = tuner.AverageStepSize;
        return visited;
    }

    public Chain Sample(Objective objective, Whitening whitening, int drawCount)
    {
        var draws = new List<PosteriorDraw>();
        while (draws.Count < drawCount)
            draws.Add(Advance(objective, whitening));
        return new Chain(draws);
    }

    private PosteriorDraw Advance(Objective objective, Whitening whitening)
    {
        (var draw, position) = Nuts.Transition(objective, whitening, stepSize, position, Random);
        reportTransition();
        return draw;
    }
}
