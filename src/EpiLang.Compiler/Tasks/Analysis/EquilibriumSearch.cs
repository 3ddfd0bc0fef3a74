using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Looks for equilibria from many starts. It solves log(gains/losses) = 0 in the logarithms of the states, where the equations
/// are nearly linear, sizes do not matter, and the disease-free state cannot attract the search. Equilibria with empty
/// compartments are sought apart, with those held at 0. Levenberg-Marquardt finds unstable ones as readily as stable ones.
/// </summary>
internal sealed class EquilibriumSearch
{
    public const int MostStates = 64;

    private const int MostIterations = 60;

    private readonly FrozenModel subject;
    private readonly Conservation conservation;
    private readonly BoundRoutine terms;
    private readonly int[] owners;
    private readonly double[][] weights;
    private readonly double[] totals;
    private readonly double scale;

    public EquilibriumSearch(FrozenModel subject, UnrolledSystem system, Conservation conservation, double[] level)
    {
        (this.subject, this.conservation) = (subject, conservation);
        var parts = system
            .Terms.SelectMany(term =>
                term.Changes.SelectMany(change =>
                    (subject.Size > 16 ? [term.Value] : Conservation.Expanded(term.Value)).Select(part =>
                        (change.State, Value: change.Count * part)
                    )
                )
            )
            .ToList();
        var program = new RoutineSource();
        foreach (var part in parts)
            program.AddResult(part.Value.TreeSize > 8 ? Symbol.NewLet("term", part.Value) : part.Value);
        (terms, owners) = (
            subject.Run.Bind(subject.Compiler.Routines.CompileLazily(() => program)),
            [.. parts.Select(part => part.State)]
        );
        weights =
        [
            .. conservation.Invariants.Select(invariant =>
                Array.ConvertAll(invariant.Weights, weight => weight.ToDouble())
            ),
        ];
        totals = Array.ConvertAll(weights, each => subject.All.Sum(i => each[i] * level[i]));
        scale = subject.All.Max(i => Math.Max(Math.Abs(level[i]), Math.Abs(subject.Run.Y[i]))) is > 0 and var largest
            ? largest
            : 1;
    }

    /// <summary>Of a continuum of equilibria, it keeps one.</summary>
    public List<double[]> Find()
    {
        var random = Xoshiro.Seeded(1, 1);
        var found = new List<double[]>();
        var supports = Supports();
        foreach (int[] support in supports)
        {
            for (
                int attempt = 0,
                    attempts = subject.Size > 16 ? 3
                    : support == supports[0] ? 40
                    : 6;
                attempt < attempts;
                attempt++
            )
            {
                subject.Cancellation.ThrowIfCancellationRequested();
                var start = subject.Run.Step.NewVector();
                foreach (int i in support)
                    start[i] =
                        scale
                        * Math.Pow(10, attempt % 2 == 0 ? -2 * random.Uniform() : 2 - 8 * random.Uniform())
                        * (subject.Run.Model.IsCompartment[i] || random.Uniform() < 0.7 ? 1 : -1);
                if (Solve(start, support) is not var (state, isIsolated))
                    continue;
                if (
                    !found.Exists(known =>
                        subject.All.All(i => Math.Abs(known[i] - state[i]) <= 1e-5 * Math.Abs(state[i]))
                    )
                )
                    found.Add(state);
                if (!isIsolated || found.Count > 30)
                    break;
            }
        }
        return found;
    }

    /// <summary>The sets of states that might be the non-empty ones: all, and what is left when one or two are emptied.</summary>
    private List<int[]> Supports()
    {
        int[] live = [.. subject.All.Where(i => !conservation.IsCounter[i])];
        int[] few = live.Length <= 16 ? live : [];
        IEnumerable<int[]> emptied =
        [
            [],
            [.. live.Where(i => subject.IsInfected[i])],
            .. few.Select(i => new[] { i }),
            .. few.SelectMany(i => few.Where(j => j > i).Select(j => new[] { i, j })),
            live,
        ];
        var supports = new List<int[]>();
        foreach (int[] empty in emptied)
        {
            // What only loses must be empty too.
            var support = live.Except(empty).ToList();
            double[] gains = [],
                losses = [];
            do (gains, losses) = Balance([
                .. Enumerable.Range(0, subject.Run.Y.Length).Select(i => support.Contains(i) ? scale / (3 + i) : 0),
            ]);
            while (support.RemoveAll(i => subject.Run.Model.IsCompartment[i] && gains[i] == 0 && losses[i] > 0) > 0);
            bool possible = live.All(i =>
                support.Contains(i)
                    ? !subject.Run.Model.IsCompartment[i] || losses[i] > 0 || gains[i] == 0
                    : !subject.Run.Model.IsCompartment[i] || gains[i] == 0
            );
            if (possible && !supports.Exists(support.SequenceEqual))
                supports.Add([.. support]);
        }
        return supports;
    }

    private (double[] Gains, double[] Losses) Balance(double[] state)
    {
        double[] values = terms.Evaluate(subject.Run.Time, state),
            gains = new double[subject.Size],
            losses = new double[subject.Size];
        for (int k = 0; k < values.Length; k++)
            (values[k] < 0 ? losses : gains)[owners[k]] += Math.Abs(values[k]);
        return (gains, losses);
    }

    private Vector<double> Residual(double[] state)
    {
        static double Imbalance(double gain, double loss) =>
            gain == loss ? 0
            : gain == 0 || loss == 0 ? Math.CopySign(50, gain - loss)
            : Math.Log(gain / loss);
        var (gains, losses) = Balance(state);
        var residual = new double[subject.Size + totals.Length];
        for (int i = 0; i < subject.Size; i++)
            residual[i] = conservation.IsCounter[i] ? 0 : Imbalance(gains[i], losses[i]);
        for (int k = 0; k < totals.Length; k++)
        {
            double above = Math.Max(-totals[k], 0),
                below = Math.Max(totals[k], 0);
            for (int i = 0; i < subject.Size; i++)
                (above, below) = (
                    above + Math.Max(weights[k][i] * state[i], 0),
                    below + Math.Max(-weights[k][i] * state[i], 0)
                );
            residual[subject.Size + k] = Imbalance(above, below);
        }
        return Vector<double>.Build.Dense(residual);
    }

    private (double[] State, bool IsIsolated)? Solve(double[] state, int[] support)
    {
        double[] Moved(double[] from, Func<int, double> by)
        {
            double[] to = [.. from];
            for (int k = 0; k < support.Length; k++)
                to[support[k]] *= Math.Exp(by(k));
            return to;
        }
        var residual = Residual(state);
        if (support.Length == 0)
            return residual.InfinityNorm() == 0 && residual.ForAll(double.IsFinite) ? (state, false) : null;
        double damping = 1e-2;
        for (int iteration = 0; iteration < MostIterations && residual.ForAll(double.IsFinite); iteration++)
        {
            var jacobian = Matrix<double>.Build.DenseOfColumnVectors(
                support.Select((_, k) => (Residual(Moved(state, j => j == k ? 1e-7 : 0)) - residual) / 1e-7)
            );
            if (
                !jacobian.ForAll(double.IsFinite)
                || support.Any(i => Math.Abs(state[i]) < 1e-13 * scale || Math.Abs(state[i]) > 1e13 * scale)
            )
                return null;
            var (normal, slope) = (
                jacobian.TransposeThisAndMultiply(jacobian),
                jacobian.TransposeThisAndMultiply(residual)
            );
            for (double before = residual.L2Norm(); ; damping *= 10)
            {
                // No step does better: this is the solution, as far as rounding allows, or a dead end.
                if (before < 1e-15 || damping > 1e6 || (before < 1e-13 && damping > 1e-4))
                    return before < 1e-12 ? (state, jacobian.Svd(false).S.Minimum() > 1e-6) : null;
                var step = (normal + damping * Matrix<double>.Build.DenseIdentity(support.Length)).Solve(-slope);
                double[] trial = Moved(state, k => step[k] / Math.Max(1, step.InfinityNorm() / 3));
                if (Residual(trial) is var after && after.L2Norm() < before * (1 - 1e-6))
                {
                    (state, residual, damping) = (trial, after, Math.Max(damping / 30, 1e-15));
                    break;
                }
            }
        }
        return null;
    }
}
