using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference;

internal sealed record Chain(List<double[]> Points, List<double> LogDensities, int Divergences);

/// <summary>
/// The No-U-Turn sampler (Hoffman and Gelman 2014) with multinomial choice along the path (Betancourt 2017).
/// Momenta live where the posterior is whitened, first by the curvature at the mode and then by the warm-up's draws.
/// </summary>
internal sealed class Nuts
{
    public const int WarmUp = 600;

    private const int MostDoublings = 10;
    private const double TargetAcceptance = 0.85,
        Divergence = 1000;

    private readonly Objective objective;
    private readonly ulong[] stream = new ulong[4];
    private double[][] root = [],
        transposed = [];
    private double step = 0.5,
        acceptance,
        startEnergy;
    private int leaps;
    private bool diverged;

    public Nuts(Objective objective, ulong seed, int chain)
    {
        this.objective = objective;
        Random.Seed(seed, chain);
    }

    private Xoshiro Random => new(stream);

    public Chain Sample(double[] mode, LaplaceApproximation curvature, int draws, Action progress)
    {
        Whiten(curvature.Root);
        // Chains start apart, or R-hat could not tell whether they meet.
        var here = At(curvature.Draw(Random, mode, 2), []);
        for (double scale = 1; !double.IsFinite(here.LogDensity) && scale > 0; scale = scale < 1e-6 ? 0 : scale / 2)
            here = At(curvature.Draw(Random, mode, scale), []);
        foreach (int length in new[] { WarmUp / 6, WarmUp / 4, WarmUp * 5 / 12, WarmUp / 6 })
        {
            var seen = Adapt(ref here, length, progress);
            if (length > WarmUp / 6)
                Whiten(seen);
        }
        var (points, densities, divergences) = (new List<double[]>(), new List<double>(), 0);
        for (int draw = 0; draw < draws; draw++, progress())
        {
            here = Transition(here);
            points.Add(here.Position);
            densities.Add(here.LogDensity);
            divergences += diverged ? 1 : 0;
        }
        return new(points, densities, divergences);
    }

    // Dual averaging of the step, with the paper's constants.
    private List<double[]> Adapt(ref State here, int iterations, Action progress)
    {
        var (seen, centre, shortfall, average) = (new List<double[]>(), Math.Log(3 * step), 0.0, 0.0);
        for (int m = 1; m <= iterations; m++, progress())
        {
            here = Transition(here);
            seen.Add(here.Position);
            shortfall += (TargetAcceptance - acceptance / leaps - shortfall) / (m + 10);
            step = Math.Exp(centre - Math.Sqrt(m) / 0.05 * shortfall);
            average = double.Lerp(average, Math.Log(step), Math.Pow(m, -0.75));
        }
        step = Math.Exp(average);
        return seen;
    }

    private void Whiten(double[][] by) =>
        (root, transposed) = (by, [.. by.Select((_, j) => Array.ConvertAll(by, row => row[j]))]);

    private void Whiten(List<double[]> points)
    {
        var (draws, old) = (Matrix<double>.Build.DenseOfRowArrays(points), Matrix<double>.Build.DenseOfRowArrays(root));
        var mean = draws.ColumnSums() / points.Count;
        var centred = draws.MapIndexed((_, j, value) => value - mean[j]);
        var covariance =
            (centred.TransposeThisAndMultiply(centred) + 5 * old.TransposeAndMultiply(old)) / (points.Count + 5);
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        Whiten((eigen.EigenVectors * eigen.D.PointwiseAbs().PointwiseSqrt()).ToRowArrays());
    }

    private State At(double[] position, double[] momentum)
    {
        var gradient = new double[position.Length];
        return new(position, momentum, objective.Evaluate(position, gradient), Times(transposed, gradient));
    }

    private State Transition(State from)
    {
        var momentum = new double[from.Position.Length];
        for (int k = 0; k < momentum.Length; k++)
            momentum[k] = Random.Normal();
        from = At(from.Position, momentum);
        (startEnergy, acceptance, leaps, diverged) = (from.Energy, 0, 0, false);
        var path = new Path(from, from, from, 0, momentum);
        for (int depth = 0; depth < MostDoublings; depth++)
        {
            int direction = Random.Uniform() < 0.5 ? -1 : 1;
            if (Grow(direction > 0 ? path.Front : path.Back, depth, direction) is not { } added)
                break;
            // The new half is favoured, which moves further.
            var chosen = Math.Log(Random.Uniform()) < added.LogWeight - path.LogWeight ? added.Chosen : path.Chosen;
            if (Join(path, added, direction, chosen) is not { } joined)
                return chosen;
            path = joined;
        }
        return path.Chosen;
    }

    private Path? Grow(State edge, int depth, int direction)
    {
        if (depth == 0)
            return Leap(edge, direction * step);
        if (
            Grow(edge, depth - 1, direction) is not { } first
            || Grow(direction > 0 ? first.Front : first.Back, depth - 1, direction) is not { } second
        )
            return null;
        return Join(
            first,
            second,
            direction,
            Random.Uniform() * (1 + Math.Exp(first.LogWeight - second.LogWeight)) < 1 ? second.Chosen : first.Chosen
        );
    }

    private Path? Leap(State from, double h)
    {
        double[] half = Plus(from.Momentum, h / 2, from.Force);
        var moved = At(Plus(from.Position, h, Times(root, half)), half);
        moved = moved with { Momentum = Plus(half, h / 2, moved.Force) };
        double gain = startEnergy - moved.Energy;
        leaps++;
        if (diverged = !(gain > -Divergence))
            return null;
        acceptance += Math.Exp(Math.Min(gain, 0));
        return new(moved, moved, moved, gain, moved.Momentum);
    }

    /// <summary>Null if the whole, or either half with the next state of the other, turns back.</summary>
    private static Path? Join(Path old, Path added, int direction, State chosen)
    {
        var (back, front) = direction > 0 ? (old, added) : (added, old);
        static bool GoesOn(double[] total, State a, State b) =>
            Dot(total, a.Momentum) > 0 && Dot(total, b.Momentum) > 0;
        double[] all = Plus(back.Momenta, 1, front.Momenta);
        double larger = Math.Max(old.LogWeight, added.LogWeight);
        return
            GoesOn(all, back.Back, front.Front)
            && GoesOn(Plus(back.Momenta, 1, front.Back.Momentum), back.Back, front.Back)
            && GoesOn(Plus(front.Momenta, 1, back.Front.Momentum), back.Front, front.Front)
            ? new(
                back.Back,
                front.Front,
                chosen,
                larger + Math.Log(Math.Exp(old.LogWeight - larger) + Math.Exp(added.LogWeight - larger)),
                all
            )
            : null;
    }

    private static double[] Plus(double[] a, double times, double[] b)
    {
        var sum = new double[a.Length];
        for (int k = 0; k < sum.Length; k++)
            sum[k] = a[k] + times * b[k];
        return sum;
    }

    private sealed record State(double[] Position, double[] Momentum, double LogDensity, double[] Force)
    {
        public double Energy => Dot(Momentum, Momentum) / 2 - LogDensity;
    }

    private sealed record Path(State Back, State Front, State Chosen, double LogWeight, double[] Momenta);
}
