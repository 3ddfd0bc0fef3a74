using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Linearises a right-hand side by finite differences. An implicit method needs this during a slide, whose weights
/// depend on the state through equations that have no symbolic solution.
/// </summary>
internal sealed class DifferenceJacobian(RunState run, IOdeSystem system)
{
    /// <summary>The square root of the rounding error, which balances it against that of truncation.</summary>
    private const double RelativeIncrement = 1.5e-8;

    /// <summary>The difference in time is of second order, so it can span this much of the step.</summary>
    private const double TimeIncrementPerStep = 1e-3;

    private readonly double[] atY = run.Step.NewVector();
    private readonly double[] moved = run.Step.NewVector();
    private readonly double[] atMoved = run.Step.NewVector();

    /// <summary>The triplets of each column that have ever been other than 0, by their rows.</summary>
    private readonly List<Dictionary<int, int>> tripletsOfColumn = [];
    private readonly List<int> rows = [];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];
    private NewtonMatrix? matrix;
    private double stepScale;

    public void Linearise(double t, double[] y, double scale)
    {
        stepScale = scale;
        system.Derivatives(t, y, atY);
        y.CopyTo(moved, 0);
        for (int triplet = 0; triplet < values.Count; triplet++)
            values[triplet] = 0;

        int size = run.Model.StateCount;
        for (int column = 0; column < size; column++)
            DifferenceColumn(t, column);

        // The matrix reads only the pattern of its Jacobian, so there is no routine for the values.
        matrix ??= new NewtonMatrix(new SparseJacobian(size, [.. rows], [.. columns], Values: null!), size);
        matrix.Set([.. values], scale);
    }

    public void Solve(double[] vector)
    {
        if (matrix is null)
            throw new InvalidOperationException("Linearise comes first.");
        matrix.Solve(vector);
    }

    /// <summary>It follows <see cref="Linearise"/> at the same point, and looks only ahead, within the step.</summary>
    public void TimeDerivatives(double t, double[] y, double[] result)
    {
        double later = t + Math.Max(TimeIncrementPerStep * stepScale, run.Settings.TimeResolution(t));
        double increment = later - t;
        system.Derivatives(later, y, result);
        system.Derivatives(later + increment, y, atMoved);
        for (int i = 0; i < run.Model.StateCount; i++)
            result[i] = (4 * (result[i] - atY[i]) - (atMoved[i] - atY[i])) / (2 * increment);
    }

    private void DifferenceColumn(double t, int column)
    {
        // A variable near 0 is moved in proportion to its change over the step, which keeps rounding harmless.
        double original = moved[column];
        double size = Math.Max(Math.Abs(original), Math.Abs(stepScale * atY[column]));
        moved[column] = original + RelativeIncrement * (size > StepData.UnderflowLimit ? size : 1);
        double increment = moved[column] - original;
        system.Derivatives(t, moved, atMoved);
        moved[column] = original;

        if (tripletsOfColumn.Count == column)
            tripletsOfColumn.Add([]);
        for (int row = 0; row < run.Model.StateCount; row++)
        {
            if (atMoved[row] != atY[row])
                values[TripletAt(row, column)] = (atMoved[row] - atY[row]) / increment;
        }
    }

    private int TripletAt(int row, int column)
    {
        if (tripletsOfColumn[column].TryAdd(row, values.Count))
        {
            rows.Add(row);
            columns.Add(column);
            values.Add(0);
            matrix = null;
        }
        return tripletsOfColumn[column][row];
    }
}
