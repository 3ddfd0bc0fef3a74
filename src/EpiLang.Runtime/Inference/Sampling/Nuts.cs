using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>
/// One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), with a multinomial choice of the draw along the
/// trajectory (Betancourt 2017). <see cref="NutsChain"/> tunes it and strings the transitions together.
/// </summary>
internal sealed class Nuts
{
    /// <summary>This bounds the cost of a transition, at about a thousand leapfrog steps.</summary>
    private const int MaxDoublings = 10;

    /// <summary>A rise in energy of this much shows that the integration has diverged.</summary>
    private const double MaxEnergyError = 1000;

    private readonly Objective objective;
    private readonly Whitening whitening;
    private readonly double stepSize;

    private double startEnergy;
    private double acceptanceSum;
    private int leapfrogSteps;
    private bool hasDiverged;

    private Nuts(Objective objective, Whitening whitening, double stepSize)
    {
        this.objective = objective;
        this.whitening = whitening;
        this.stepSize = stepSize;
    }

    /// <summary>Returns the draw, and the position from which the next transition starts.</summary>
    public static (PosteriorDraw Draw, Position Next) Transition(
        Objective objective,
        Whitening whitening,
        double stepSize,
        Position from,
        Xoshiro random
    )
    {
        var momentum = new double[from.Point.Length];
        for (int k = 0; k < momentum.Length; k++)
            momentum[k] = random.Normal();

        var nuts = new Nuts(objective, whitening, stepSize);
        var chosen = nuts.Explore(nuts.StateAt(from, momentum), random).Position;
        double acceptance = nuts.acceptanceSum / nuts.leapfrogSteps;
        return (new PosteriorDraw(chosen.Point, chosen.LogDensity, acceptance, nuts.hasDiverged), chosen);
    }

    /// <summary>Doubles the trajectory in random directions until it turns back, and draws a state from it.</summary>
    private State Explore(State start, Xoshiro random)
    {
        startEnergy = start.Energy;
        var trajectory = Trajectory.Of(start, logWeight: 0);
        for (int depth = 0; depth < MaxDoublings; depth++)
        {
            int direction = random.Uniform() < 0.5 ? -1 : 1;
            var extension = BuildTree(trajectory.End(direction), depth, direction, random);
            if (extension is null)
                break;

            // This choice favours the new half, so that the chain moves further.
            bool choosesExtension = Math.Log(random.Uniform()) < extension.LogWeight - trajectory.LogWeight;
            var chosen = choosesExtension ? extension.Chosen : trajectory.Chosen;
            var joined = TryJoin(trajectory, extension, direction, chosen);
            if (joined is null)
                return chosen;
            trajectory = joined;
        }
        return trajectory.Chosen;
    }

    /// <summary>The next 2^depth steps from this state, or null if they diverge or turn back.</summary>
    private Trajectory? BuildTree(State from, int depth, int direction, Xoshiro random)
    {
        if (depth == 0)
            return TakeStep(from, direction);

        var first = BuildTree(from, depth - 1, direction, random);
        if (first is null)
            return null;
        var second = BuildTree(first.End(direction), depth - 1, direction, random);
        if (second is null)
            return null;

        // Each half is chosen in proportion to its weight.
        bool choosesSecond = random.Uniform() * (1 + Math.Exp(first.LogWeight - second.LogWeight)) < 1;
        return TryJoin(first, second, direction, choosesSecond ? second.Chosen : first.Chosen);
    }

    private Trajectory? TakeStep(State from, int direction)
    {
        var next = Leapfrog(from, direction * stepSize);
        leapfrogSteps++;

        double logWeight = startEnergy - next.Energy;
        hasDiverged = !(logWeight > -MaxEnergyError);
        if (hasDiverged)
            return null;

        acceptanceSum += Math.Exp(Math.Min(logWeight, 0));
        return Trajectory.Of(next, logWeight);
    }

    private State Leapfrog(State from, double h)
    {
        double[] midMomentum = Points.Add(from.Momentum, h / 2, from.Force);
        double[] point = Points.Add(from.Position.Point, h, whitening.Velocity(midMomentum));
        var moved = StateAt(Position.At(objective, point), midMomentum);
        return moved with { Momentum = Points.Add(midMomentum, h / 2, moved.Force) };
    }

    private State StateAt(Position position, double[] momentum) =>
        new(position, momentum, whitening.Force(position.Gradient));

    /// <summary>Returns null if the whole turns back, or either half does with the next state of the other.</summary>
    private static Trajectory? TryJoin(Trajectory old, Trajectory extension, int direction, State chosen)
    {
        var earlier = direction > 0 ? old : extension;
        var later = direction > 0 ? extension : old;
        double[] momentumSum = Points.Add(earlier.MomentumSum, later.MomentumSum);

        bool turnsBack =
            IsUTurn(momentumSum, earlier.First, later.Last)
            || IsUTurn(Points.Add(earlier.MomentumSum, later.First.Momentum), earlier.First, later.First)
            || IsUTurn(Points.Add(later.MomentumSum, earlier.Last.Momentum), earlier.Last, later.Last);
        if (turnsBack)
            return null;

        double logWeight = LogSumExp(old.LogWeight, extension.LogWeight);
        return new Trajectory(earlier.First, later.Last, chosen, logWeight, momentumSum);
    }

    private static bool IsUTurn(double[] momentumSum, State first, State last) =>
        !(Dot(momentumSum, first.Momentum) > 0 && Dot(momentumSum, last.Momentum) > 0);

    private static double LogSumExp(double a, double b)
    {
        double larger = Math.Max(a, b);
        return larger + Math.Log(Math.Exp(a - larger) + Math.Exp(b - larger));
    }

    /// <summary>A point with a momentum. The momentum and the force are in whitened coordinates.</summary>
    private sealed record State(Position Position, double[] Momentum, double[] Force)
    {
        public double Energy => Dot(Momentum, Momentum) / 2 - Position.LogDensity;
    }

    /// <summary>Consecutive states of the Hamiltonian flow.</summary>
    /// <param name="First">The earliest state.</param>
    /// <param name="Last">The latest state.</param>
    /// <param name="Chosen">The state that has been drawn from among them.</param>
    /// <param name="LogWeight">The log of the sum of their densities, relative to the start of the transition.</param>
    /// <param name="MomentumSum">The sum of their momenta.</param>
    private sealed record Trajectory(State First, State Last, State Chosen, double LogWeight, double[] MomentumSum)
    {
        public static Trajectory Of(State only, double logWeight) => new(only, only, only, logWeight, only.Momentum);

        public State End(int direction) => direction > 0 ? Last : First;
    }
}
