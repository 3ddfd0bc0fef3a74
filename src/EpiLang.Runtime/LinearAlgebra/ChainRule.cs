namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Turns sparse partial derivatives that pass through lets into derivatives by the inputs alone, by reverse
/// accumulation (Griewank and Walther, Evaluating Derivatives). The inputs come first, and every other row reads only
/// columns before its own.
/// </summary>
internal sealed class ChainRule
{
    private readonly int inputCount;
    private readonly int[] rows;
    private readonly int[] columns;
    private readonly Dictionary<int, List<int>> tripletsOfRow = [];
    private readonly double[] adjoints;

    /// <param name="inputCount">How many of the first columns are inputs.</param>
    /// <param name="size">The number of inputs, lets and outputs together.</param>
    /// <param name="rows">The row of each triplet. A triplet with a negative row or column is left out.</param>
    /// <param name="columns">The column of each triplet.</param>
    public ChainRule(int inputCount, int size, int[] rows, int[] columns)
    {
        this.inputCount = inputCount;
        this.rows = rows;
        this.columns = columns;
        adjoints = new double[size];
        for (int triplet = 0; triplet < rows.Length; triplet++)
        {
            if (rows[triplet] < 0 || columns[triplet] < 0)
                continue;

            tripletsOfRow.TryAdd(rows[triplet], []);
            tripletsOfRow[rows[triplet]].Add(triplet);
        }
    }

    /// <summary>Finds all that these outputs read, directly or through lets.</summary>
    public ChainPath Trace(params int[] outputs)
    {
        var reached = new List<int>(outputs);
        var seen = new HashSet<int>(outputs);
        for (int next = 0; next < reached.Count; next++)
        {
            foreach (int triplet in TripletsOf(reached[next]))
            {
                if (seen.Add(columns[triplet]))
                    reached.Add(columns[triplet]);
            }
        }
        reached.Sort();

        var triplets = new List<int>();
        for (int k = reached.Count - 1; k >= 0; k--)
            triplets.AddRange(TripletsOf(reached[k]));
        return new ChainPath(outputs, [.. triplets], [.. reached.FindAll(node => node < inputCount)]);
    }

    /// <summary>Differentiates a weighted sum of the path's outputs by each of its inputs.</summary>
    /// <param name="path">What the outputs read.</param>
    /// <param name="partials">The value of each triplet.</param>
    /// <param name="weights">The weight of each output.</param>
    /// <param name="result">Receives the derivative by each input.</param>
    public void Differentiate(ChainPath path, double[] partials, ReadOnlySpan<double> weights, double[] result)
    {
        foreach (int triplet in path.Triplets)
            adjoints[columns[triplet]] = 0;
        for (int k = 0; k < path.Outputs.Length; k++)
            adjoints[path.Outputs[k]] = weights[k];

        foreach (int triplet in path.Triplets)
        {
            // A branch that is not taken has the weight 0, and its partials may have no value.
            double weight = adjoints[rows[triplet]];
            if (weight != 0)
                adjoints[columns[triplet]] += weight * partials[triplet];
        }

        for (int k = 0; k < path.Inputs.Length; k++)
            result[k] = adjoints[path.Inputs[k]];
    }

    private List<int> TripletsOf(int row) => tripletsOfRow.GetValueOrDefault(row) ?? [];
}

/// <summary>The triplets that lead from outputs back to the inputs, and those inputs in increasing order.</summary>
internal sealed record ChainPath(int[] Outputs, int[] Triplets, int[] Inputs);
