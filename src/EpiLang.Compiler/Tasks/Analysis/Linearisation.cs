using System.Numerics;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Finds the eigenvalues that decide the stability of an equilibrium. Each conserved total and each counter would add
/// an eigenvalue of 0 that says nothing. So the Jacobian is reduced: the counters are left out, and so is the pivot of
/// each total, which follows from the other states.
/// </summary>
internal sealed class Linearisation
{
    // The trace of infection gives a slope of I^2 a tiny value where it should be 0, and one of sqrt(I) a huge value
    // where it should be infinite.
    private const double MinNonZeroSlope = 1e-70;
    private const double MaxFiniteSlope = 1e30;

    private readonly FrozenModel model;
    private readonly IReadOnlyList<Invariant> invariants;
    private readonly int[] freeStates;

    public Linearisation(FrozenModel model, Conservation conservation)
    {
        this.model = model;
        invariants = conservation.Invariants;
        var pivots = invariants.Select(invariant => invariant.Pivot);
        freeStates = [.. model.States.Where(i => !conservation.IsCounter[i]).Except(pivots)];
    }

    /// <summary>Returns null for a large model, and where a slope is not finite.</summary>
    public Complex[]? Eigenvalues(double[] state)
    {
        if (model.System.Unrolled is null)
            return null;
        if (freeStates.Length == 0)
            return [];

        var sparse = model.Run.Model.Dynamics.Jacobian.Value;
        double[] slopes = model.Run.Bind(sparse.Values).Evaluate(model.Run.Time, model.WithTraceOfInfection(state));

        // The same sums over absolute values show how much rounding error each entry may hold.
        var magnitudes = ReducedJacobian(sparse, slopes, mapFactor: Math.Abs);
        if (!magnitudes.ForAll(magnitude => magnitude < MaxFiniteSlope))
            return null;

        var jacobian = ReducedJacobian(sparse, slopes, mapFactor: factor => factor);
        return BlockTriangular.Eigenvalues(jacobian, magnitudes);
    }

    /// <summary>Formulas for the eigenvalues of those diagonal blocks that are small enough to have them.</summary>
    public List<Expr> EigenvalueFormulas(
        RationalFunctionField field,
        UnrolledSystem system,
        double[] state,
        Expr[] stateFormulas
    )
    {
        var jacobian = Array.ConvertAll(ReducedJacobianFormulas(system, state, stateFormulas), row =>
            Array.ConvertAll(row, field.Of)
        );

        var eigenvalues = new List<Expr>();
        foreach (int[] block in BlockTriangular.FindBlocks(jacobian.Length, (i, j) => !jacobian[i][j].IsZero))
        {
            if (block.Length > SymbolicMatrix.MaxBlockSize)
                continue;

            var entries = Array.ConvertAll(block, i => Array.ConvertAll(block, j => jacobian[i][j]));
            eigenvalues.AddRange(SymbolicMatrix.Eigenvalues(field, entries) ?? []);
        }
        return eigenvalues;
    }

    /// <summary>
    /// When a free state rises by 1, the pivot of each total falls by that state's weight in the total.
    /// </summary>
    private Matrix<double> ReducedJacobian(SparseJacobian sparse, double[] slopes, Func<double, double> mapFactor)
    {
        double[][] full = FullJacobian(sparse, slopes, mapFactor);

        double Entry(int i, int j)
        {
            double[] row = full[freeStates[i]];
            int state = freeStates[j];
            double throughPivots = 0;
            foreach (var invariant in invariants)
            {
                if (invariant.Holds(state))
                    throughPivots += mapFactor(-invariant.Weights[state].ToDouble()) * row[invariant.Pivot];
            }
            return row[state] + throughPivots;
        }

        return Matrix<double>.Build.Dense(freeStates.Length, freeStates.Length, Entry);
    }

    /// <summary>The slopes of each state's rate and of each let, taken through the lets by the chain rule.</summary>
    private double[][] FullJacobian(SparseJacobian sparse, double[] slopes, Func<double, double> mapFactor)
    {
        int stateCount = model.StateCount;
        var rows = new double[sparse.Size][];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = new double[stateCount];

        // The triplets of a let come before those that read it, so its row is complete by the time it is needed.
        for (int k = 0; k < slopes.Length; k++)
        {
            if (sparse.Rows[k] < 0 || Math.Abs(slopes[k]) < MinNonZeroSlope)
                continue;

            double[] row = rows[sparse.Rows[k]];
            int column = sparse.Columns[k];
            if (column < stateCount)
                row[column] += mapFactor(slopes[k]);
            else
                AddMultiple(row, mapFactor(slopes[k]), rowOfLet: rows[column]);
        }
        return rows;
    }

    private static void AddMultiple(double[] row, double factor, double[] rowOfLet)
    {
        for (int j = 0; j < row.Length; j++)
            row[j] += factor * rowOfLet[j];
    }

    private Expr[][] ReducedJacobianFormulas(UnrolledSystem system, double[] state, Expr[] stateFormulas)
    {
        var equilibriumValues = system.States.Zip(stateFormulas).ToDictionary();
        var branches = new ActiveBranches(model, state);
        var full = UnrolledSystem.Jacobian(system.Derivatives(term => branches.Resolve(term.Value)), system.States);

        Expr Entry(int row, int column)
        {
            var throughPivots = invariants.Select(invariant => -invariant.Weights[column] * full[row][invariant.Pivot]);
            return Expr.Add([full[row][column], .. throughPivots]).Substitute(equilibriumValues);
        }

        return Array.ConvertAll(freeStates, row => Array.ConvertAll(freeStates, column => Entry(row, column)));
    }
}
