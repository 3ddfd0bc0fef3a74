using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Finds the weights at which the solution crosses none of its surfaces, by Newton's method. Surfaces that do not
/// affect each other are solved apart. The weights may leave the range from 0 to 1, which keeps the equations smooth
/// through the step in which a slide ends.
/// </summary>
internal sealed class WeightSolver
{
    /// <summary>A slope below this share of its parts is as near to 0 as rounding allows.</summary>
    public const double RoundingTolerance = 1e-14;

    /// <summary>Where the iteration can do no better, a slope below this share of its parts counts as 0.</summary>
    private const double StagnationTolerance = 1e-9;

    /// <summary>A weight can be far below its first guess, and each iteration then gains only some 15 digits.</summary>
    private const int MaxIterations = 30;

    private readonly SurfaceSlope[] slopes;
    private readonly List<Block> blocks = [];

    /// <summary>For each surface, its position within its block.</summary>
    private readonly int[] columns;
    private readonly double[] residuals;
    private readonly double[] corrections;

    public WeightSolver(SurfaceSlope[] slopes)
    {
        this.slopes = slopes;
        columns = new int[slopes.Length];
        residuals = new double[slopes.Length];
        corrections = new double[slopes.Length];
        foreach (int[] surfaces in FindConnected(slopes))
        {
            blocks.Add(new Block(surfaces, new RedundantSystem(surfaces.Length), new double[surfaces.Length]));
            for (int k = 0; k < surfaces.Length; k++)
                columns[surfaces[k]] = k;
        }
    }

    /// <summary>Improves the weights in place. Returns whether they keep the solution on every surface.</summary>
    public bool TrySolve(double[] weights)
    {
        bool isSolved = true;
        foreach (var block in blocks)
            isSolved &= TrySolve(block, weights);
        return isSolved;
    }

    /// <summary>The changes in the weights that cancel these changes in the slopes, to first order.</summary>
    public double[] Compensate(double[] weights, double[] slopeChanges)
    {
        foreach (var block in blocks)
            Correct(block, weights, slopeChanges);
        return corrections;
    }

    private bool TrySolve(Block block, double[] weights)
    {
        double error = MeasureResiduals(block, weights);
        for (int iteration = 0; iteration < MaxIterations && error > RoundingTolerance; iteration++)
        {
            Correct(block, weights, residuals);
            foreach (int j in block.Surfaces)
                weights[j] += corrections[j];

            double previousError = error;
            error = MeasureResiduals(block, weights);
            if (error >= previousError && error <= StagnationTolerance)
                break;
        }
        return error <= StagnationTolerance;
    }

    /// <summary>Returns the largest slope, relative to its parts.</summary>
    private double MeasureResiduals(Block block, double[] weights)
    {
        double error = 0;
        foreach (int j in block.Surfaces)
        {
            residuals[j] = slopes[j].At(weights);
            if (residuals[j] != 0)
                error = Math.Max(error, Math.Abs(residuals[j]) / slopes[j].Size);
        }
        return error;
    }

    private void Correct(Block block, double[] weights, double[] unwantedSlopes)
    {
        foreach (int j in block.Surfaces)
        {
            double[] row = block.System.ClearRow(columns[j]);
            slopes[j].AddPartials(weights, row, columns);
            row[^1] = -unwantedSlopes[j];
        }

        block.System.Solve(block.Solution);
        foreach (int j in block.Surfaces)
            corrections[j] = block.Solution[columns[j]];
    }

    /// <summary>The groups of surfaces that affect each other. In each, those with the most links come last.</summary>
    private static List<int[]> FindConnected(SurfaceSlope[] slopes)
    {
        var links = Array.ConvertAll(slopes, _ => new List<int>());
        for (int j = 0; j < slopes.Length; j++)
        {
            foreach (int other in slopes[j].SurfacesRead())
            {
                links[j].Add(other);
                links[other].Add(j);
            }
        }

        var groups = new List<int[]>();
        var seen = new HashSet<int>();
        for (int first = 0; first < slopes.Length; first++)
        {
            if (!seen.Add(first))
                continue;

            List<int> group = [first];
            for (int next = 0; next < group.Count; next++)
                group.AddRange(links[group[next]].FindAll(seen.Add));
            group.Sort((a, b) => links[a].Count - links[b].Count);
            groups.Add([.. group]);
        }
        return groups;
    }

    private sealed record Block(int[] Surfaces, RedundantSystem System, double[] Solution);
}
