using EpiLang.Runtime.Models;
using EpiLang.Runtime.Solvers;

namespace EpiLang.Runtime.Spectra;

/// <summary>
/// The spectral radius of F V⁻¹ (van den Driessche and Watmough 2002) without forming either: V is solved as a sparse
/// system, and F is applied through the lets. New infections are the flows that raise the infected total.
/// </summary>
internal sealed class NextGeneration
{
    // (I + sV)x = sb gives V⁻¹b for a large s, and stays solvable where nobody leaves a compartment.
    private const double Large = 1e40, Unbounded = 1e12;

    private readonly CompiledPartials rates;
    private readonly BoundRoutine slopes;
    private readonly int states;
    private readonly int[] infected;
    private readonly Change[][] newInfections;
    private readonly List<(int Triplet, double Weight)> transitions = [];
    private readonly NewtonMatrix matrix;

    public NextGeneration(RunState run)
    {
        var (isInfected, partials) = run.Model.Infection.Value;
        (rates, slopes, states) = (partials, run.Bind(partials.Values), run.Model.Size);
        infected = [.. Enumerable.Range(0, states).Where(state => isInfected[state])];
        var split = Array.ConvertAll(run.Model.Flows.Changes.Value, changes => Split(changes, isInfected));
        newInfections = Array.ConvertAll(split, parts => parts.New);

        // Backwards, so that only the lets which a transition reads enter V.
        var (rows, columns, needed) = (new List<int>(), new List<int>(), new bool[rates.Size]);
        for (int k = rates.Rows.Length - 1; k >= 0; k--)
        {
            var (row, column) = (rates.Rows[k], rates.Columns[k]);
            if (row < 0 || (column < states && !isInfected[column])) continue;
            foreach (var (target, weight) in row >= rates.Size ? split[row - rates.Size].Transitions : needed[row] ? [new Change(row, 1)] : [])
            {
                rows.Add(target);
                columns.Add(column);
                transitions.Add((k, weight));
                needed[column] = true;
            }
        }
        matrix = new NewtonMatrix(rates with { Rows = [.. rows], Columns = [.. columns] }, states);
    }

    public bool HasInfection => Array.Exists(newInfections, changes => changes.Length > 0);

    /// <summary>A flow's changes to the infected, as new infections and as the rest.</summary>
    public static (Change[] New, Change[] Transitions) Split(Change[] changes, bool[] isInfected)
    {
        var own = Array.FindAll(changes, change => isInfected[change.State]);
        double net = own.Sum(change => change.Amount), share = net > 0 ? net / own.Sum(change => Math.Max(change.Amount, 0)) : 0;
        Change[] Part(Func<Change, double> amount) => [.. own.Select(change => change with { Amount = amount(change) }).Where(change => change.Amount != 0)];
        return (Part(change => share * Math.Max(change.Amount, 0)), Part(change => change.Amount - share * Math.Max(change.Amount, 0)));
    }

    /// <summary>Null if a rate has no value, or if infections never end.</summary>
    public double? Radius(double t, double[] y)
    {
        double[] values = slopes.Evaluate(t, y), cells = new double[rates.Size];
        if (Enumerable.Range(0, values.Length).Any(k => rates.Rows[k] >= 0 && !double.IsFinite(values[k]))) return null;
        matrix.Set([.. transitions.Select(each => each.Weight * values[each.Triplet])], Large);
        double radius = Arnoldi.Radius(infected.Length, (generation, next) =>
        {
            Array.Clear(cells);
            for (int i = 0; i < infected.Length; i++) cells[infected[i]] = Large * generation[i];
            matrix.Solve(cells);
            var born = new double[states];
            for (int k = 0; k < values.Length; k++)
            {
                if (rates.Rows[k] < 0) continue;
                double amount = values[k] * cells[rates.Columns[k]];
                if (rates.Rows[k] < rates.Size) cells[rates.Rows[k]] += amount;
                else foreach (var (state, count) in newInfections[rates.Rows[k] - rates.Size]) born[state] += count * amount;
            }
            for (int i = 0; i < infected.Length; i++) next[i] = born[infected[i]];
        });
        return radius < Unbounded ? radius : null;
    }
}
