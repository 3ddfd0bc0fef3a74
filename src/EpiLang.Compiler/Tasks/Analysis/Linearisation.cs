using System.Numerics;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The Jacobian on the level set of the conserved totals: each total's pivot follows from the other states, and is left out.</summary>
internal sealed class Linearisation(FrozenModel subject, Conservation conservation)
{
    private readonly int[] kept =
    [
        .. subject
            .All.Where(i => !conservation.IsCounter[i])
            .Except(conservation.Invariants.Select(invariant => invariant.Pivot)),
    ];

    /// <summary>Null for a large model, or where a slope is not finite.</summary>
    public Complex[]? Eigenvalues(double[] state)
    {
        if (subject.Written is null)
            return null;
        if (kept.Length == 0)
            return [];
        var partials = subject.Run.Model.Dynamics.Jacobian.Value;
        double[] slopes = subject.Run.Bind(partials.Values).Evaluate(subject.Run.Time, subject.Nudged(state));

        Matrix<double> Reduced(Func<double, double> of)
        {
            // The rows of lets come first among the triplets, each after those that it reads.
            var rows = new double[partials.Size][];
            for (int row = 0; row < rows.Length; row++)
                rows[row] = new double[subject.Size];
            for (int k = 0; k < slopes.Length; k++)
            {
                if (partials.Rows[k] < 0 || Math.Abs(slopes[k]) < 1e-70)
                    continue;
                if (partials.Columns[k] < subject.Size)
                    rows[partials.Rows[k]][partials.Columns[k]] += of(slopes[k]);
                else
                    for (int j = 0; j < subject.Size; j++)
                        rows[partials.Rows[k]][j] += of(slopes[k]) * rows[partials.Columns[k]][j];
            }
            return Matrix<double>.Build.Dense(kept.Length, kept.Length, (i, j) =>
                rows[kept[i]][kept[j]]
                + conservation.Invariants.Sum(total =>
                    total.Weights[kept[j]].Sign == 0
                        ? 0
                        : of(-total.Weights[kept[j]].ToDouble()) * rows[kept[i]][total.Pivot]
                )
            );
        }
        var gross = Reduced(Math.Abs);
        return gross.ForAll(size => size < 1e30) ? BlockTriangular.Eigenvalues(Reduced(slope => slope), gross) : null;
    }

    /// <summary>The eigenvalues of the blocks small enough to have formulas.</summary>
    public List<Expr> Formulas(RationalFunctionField field, UnrolledSystem system, double[] state, Expr[] formulas)
    {
        var at = system.States.Zip(formulas).ToDictionary();
        var branches = subject.Branches(state);
        var full = UnrolledSystem.Jacobian(system.Derivatives(term => branches(term.Value)), system.States);
        Expr Entry(int i, int j) =>
            Expr.Add([
                    full[kept[i]][kept[j]],
                    .. conservation.Invariants.Select(total => -total.Weights[kept[j]] * full[kept[i]][total.Pivot]),
                ])
                .Substitute(at);
        RationalFunction[][] entries =
        [
            .. kept.Select((_, i) => kept.Select((_, j) => field.Of(Entry(i, j))).ToArray()),
        ];
        return
        [
            .. BlockTriangular
                .Of(kept.Length, (i, j) => !entries[i][j].IsZero)
                .Where(block => block.Length <= SymbolicMatrix.MaxBlockSize)
                .SelectMany(block =>
                    SymbolicMatrix.Eigenvalues(
                        field,
                        [.. block.Select(i => block.Select(j => entries[i][j]).ToArray())]
                    ) ?? []
                ),
        ];
    }
}
