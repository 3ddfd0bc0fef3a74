using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// The matrix V, which holds all movement of the infected other than new infections. V⁻¹b is the time that a cohort b
/// of new cases will spend in each infected state.
/// </summary>
internal sealed class TransitionMatrix
{
    // (I + sV)x = sb gives V⁻¹b for a large s, and stays solvable where nobody leaves a compartment.
    private const double LargeScale = 1e40;

    private readonly List<Entry> entries;
    private readonly NewtonMatrix system;

    private TransitionMatrix(List<Entry> entries, NewtonMatrix system)
    {
        this.entries = entries;
        this.system = system;
    }

    /// <summary>Works out which slopes enter V, and where. Their values are given later.</summary>
    public static TransitionMatrix Create(CompiledInfection infection, FlowSplit[] splits)
    {
        var entries = FindEntries(infection, splits);
        var pattern = infection.Rates with
        {
            Rows = [.. entries.Select(entry => entry.Row)],
            Columns = [.. entries.Select(entry => entry.Column)],
        };
        return new TransitionMatrix(entries, new NewtonMatrix(pattern, infection.IsInfected.Length));
    }

    /// <summary>Takes the value of each triplet of <see cref="CompiledInfection.Rates"/>.</summary>
    public void SetSlopes(double[] slopes)
    {
        var values = new double[entries.Count];
        for (int k = 0; k < values.Length; k++)
            values[k] = entries[k].Weight * slopes[entries[k].Triplet];
        system.Set(values, LargeScale);
    }

    /// <summary>Overwrites a cohort b, which has an element for each state, with V⁻¹b.</summary>
    public void Solve(double[] cohort)
    {
        for (int i = 0; i < cohort.Length; i++)
            cohort[i] *= LargeScale;
        system.Solve(cohort);
    }

    private static List<Entry> FindEntries(CompiledInfection infection, FlowSplit[] splits)
    {
        var (isInfected, rates) = infection;
        var entries = new List<Entry>();
        var isReadByTransition = new bool[rates.Size];

        // A let comes before whatever reads it. Going backwards, only the lets that a transition reads enter V.
        for (int triplet = rates.Rows.Length - 1; triplet >= 0; triplet--)
        {
            int row = rates.Rows[triplet];
            int column = rates.Columns[triplet];
            if (row < 0 || (column < isInfected.Length && !isInfected[column]))
                continue;

            bool isRowOfFlow = row >= rates.Size;
            if (!isRowOfFlow && !isReadByTransition[row])
                continue;

            Change[] targets = isRowOfFlow ? splits[row - rates.Size].Transitions : [new Change(row, Amount: 1)];
            foreach (var target in targets)
            {
                entries.Add(new Entry(target.State, column, triplet, target.Amount));
                isReadByTransition[column] = true;
            }
        }
        return entries;
    }

    /// <summary>An entry of -V, whose value is the weight times the slope that the triplet holds.</summary>
    private sealed record Entry(int Row, int Column, int Triplet, double Weight);
}
