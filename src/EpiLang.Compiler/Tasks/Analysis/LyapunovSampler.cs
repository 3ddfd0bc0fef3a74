using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>A state at which a candidate for a Lyapunov function grows, and the rate at which it grows there.</summary>
internal sealed record LyapunovCounterexample(double[] State, double Rate);

/// <summary>
/// Searches at random for a state where dV/dt is positive, among the states that have the conserved totals of the
/// start. The samples take turns: anywhere, near a landmark, and near the best point so far.
/// </summary>
/// <param name="model">The model under analysis.</param>
/// <param name="invariants">Its conserved totals.</param>
/// <param name="landmarks">The starting state, and then the equilibria.</param>
internal sealed class LyapunovSampler(FrozenModel model, IReadOnlyList<Invariant> invariants, double[][] landmarks)
{
    /// <summary>More samples would find smaller regions of growth, and take longer.</summary>
    public const int SampleCount = 20_000;

    private const int SampleKindCount = 3;

    // The relative distance of a sample from its centre ranges over this many powers of ten below 1.
    private const double SpreadDecades = 5;

    // Samples from anywhere raise a uniform draw to the powers from 1 to this, so that small values are tried too.
    private const int MaxPower = 4;

    // A positive rate that is no more than this share of its terms could be rounding error.
    private const double MinRelativeRate = 1e-9;

    private enum SampleKind
    {
        Anywhere,
        NearLandmark,
        NearBest,
    }

    /// <summary>No state is sampled beyond this size.</summary>
    public double Bound { get; } = BoundOf(landmarks);

    /// <param name="rateAndMagnitude">Computes dV/dt, and the sum of the absolute values of its terms.</param>
    public LyapunovCounterexample? FindCounterexample(BoundRoutine rateAndMagnitude)
    {
        // The seed is fixed, so that an analysis always gives the same answer.
        var random = Xoshiro.Seeded(seed: 1, run: 1);
        double[] bestPoint = landmarks[0];
        double bestRate = 0;
        double bestRelativeRate = double.NegativeInfinity;
        for (int sample = 0; sample < SampleCount; sample++)
        {
            double[] point = DrawPoint(sample, bestPoint, random);
            MoveOntoConservedTotals(point);
            if (!model.States.All(i => point[i] >= 0 || !model.IsCompartment[i]))
                continue;

            double[] results = rateAndMagnitude.Evaluate(model.Run.Time, point);
            double rate = results[0];
            double relativeRate = rate / results[1];
            if (relativeRate > bestRelativeRate)
            {
                bestPoint = point;
                bestRate = rate;
                bestRelativeRate = relativeRate;
            }
        }
        return bestRelativeRate > MinRelativeRate ? new LyapunovCounterexample(bestPoint, bestRate) : null;
    }

    private static double BoundOf(double[][] landmarks)
    {
        double largest = landmarks.Max(OdeSystem.MaxNorm);
        return largest > 0 ? largest : 1;
    }

    private double[] DrawPoint(int sample, double[] bestPoint, Xoshiro random)
    {
        var kind = (SampleKind)(sample % SampleKindCount);
        int round = sample / SampleKindCount;
        double[] centre = kind == SampleKind.NearLandmark ? landmarks[round % landmarks.Length] : bestPoint;
        double spread = Math.Pow(10, -SpreadDecades * random.Uniform());

        double[] point = model.Run.Step.NewVector();
        for (int i = 0; i < model.StateCount; i++)
        {
            double value =
                kind == SampleKind.Anywhere
                    ? DrawAnywhere(i, sample, random)
                    : DrawNear(centre[i], spread, sample, random);
            point[i] = Math.Clamp(MayBeNegative(i) ? value : Math.Abs(value), -Bound, Bound);
        }
        return point;
    }

    private double DrawAnywhere(int state, int sample, Xoshiro random)
    {
        double size = Bound * Math.Pow(random.Uniform(), 1 + sample % MaxPower);
        bool isNegative = MayBeNegative(state) && random.Uniform() < 0.5;
        return isNegative ? -size : size;
    }

    // The spread is relative to the whole region and to the value itself in turn.
    private double DrawNear(double centre, double spread, int sample, Xoshiro random)
    {
        double unit = sample % 2 == 0 ? Bound : Math.Abs(centre);
        return centre + spread * random.Normal() * unit;
    }

    // In a model of infection, a state is taken to be a quantity of something unless it starts below 0.
    private bool MayBeNegative(int state) =>
        !model.IsCompartment[state] && (!model.HasInfection || model.StartingState[state] < 0);

    /// <summary>
    /// Gives the point the totals of the start, by letting the pivot of each total make up the difference.
    /// </summary>
    private void MoveOntoConservedTotals(double[] point)
    {
        foreach (var invariant in invariants)
            ShrinkIfOverfull(point, invariant);
        foreach (var invariant in invariants)
            point[invariant.Pivot] += invariant.WeightedSum(i => model.StartingState[i] - point[i]);
    }

    /// <summary>Scales down a population that is too large, since its pivot could otherwise go negative.</summary>
    private void ShrinkIfOverfull(double[] point, Invariant invariant)
    {
        double excess = invariant.WeightedSum(i => point[i]) / invariant.WeightedSum(i => model.StartingState[i]);
        bool isOverfull = excess > 1 && Array.TrueForAll(invariant.Weights, weight => weight.Sign >= 0);
        if (!isOverfull)
            return;

        foreach (int i in model.States.Where(invariant.Holds))
            point[i] /= excess;
    }
}
