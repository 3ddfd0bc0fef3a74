using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// The spectral radius of F V⁻¹ (van den Driessche and Watmough 2002) without forming either: V is solved as a sparse
/// system, and F is applied through the lets. New infections are the flows that raise the infected total.
/// </summary>
internal sealed class NextGenerationMatrix
{
    // (I + sV)x = sb gives V⁻¹b for a large s, and stays solvable where nobody leaves a compartment.
    private const double Large = 1e40,
        Unbounded = 1e12;

    private readonly RunState run;
    private readonly SparseJacobian rates;
    private readonly BoundRoutine slopes;
    private readonly int states;
    private readonly bool[] isInfected;
    private readonly int[] infected;
    private readonly int[][] families;
    private readonly Change[][] flows;
    private Division? division;

    public NextGenerationMatrix(RunState run)
    {
        (isInfected, rates) = run.Model.Infection.Value;
        (this.run, slopes, states, flows) = (
            run,
            run.Bind(rates.Values),
            run.Model.StateCount,
            run.Model.Flows.Changes.Value
        );
        infected = [.. Enumerable.Range(0, states).Where(state => isInfected[state])];
        families =
        [
            .. infected.GroupBy(state => run.Model.States.FamilyAt(state).Name).Select(family => family.ToArray()),
        ];
    }

    /// <summary>What kept the last call of <see cref="SpectralRadius"/> from an answer, if a flow did.</summary>
    public string? Obstacle { get; private set; }

    /// <summary>A flow's changes to the infected, as new infections and as the rest. With a negative rate it runs backwards.</summary>
    public static (Change[] New, Change[] Transitions) Split(
        Change[] changes,
        bool[] isInfected,
        bool isBackwards = false
    )
    {
        var own = Array.FindAll(changes, change => isInfected[change.State]);
        double Gain(Change change) => isBackwards ? Math.Min(change.Amount, 0) : Math.Max(change.Amount, 0);
        double net = own.Sum(change => change.Amount),
            share = (isBackwards ? net < 0 : net > 0) ? net / own.Sum(Gain) : 0;
        Change[] Part(Func<Change, double> amount) =>
            [.. own.Select(change => change with { Amount = amount(change) }).Where(change => change.Amount != 0)];
        return (Part(change => share * Gain(change)), Part(change => change.Amount - share * Gain(change)));
    }

    /// <summary>Null if a rate has no value, if infections never end, or if there is an <see cref="Obstacle"/>.</summary>
    public double? SpectralRadius(double t, double[] y)
    {
        double[] values = slopes.Evaluate(t, y),
            cells = new double[rates.Size];
        Obstacle = null;
        if (
            Enumerable.Range(0, values.Length).Any(k => rates.Rows[k] >= 0 && !double.IsFinite(values[k]))
            || Directions(values) is not { } backwards
        )
            return null;
        if (division?.Backwards.AsSpan().SequenceEqual(backwards) != true)
            division = Divide(backwards);
        var (_, newInfections, transitions, matrix) = division;
        matrix.Set([.. transitions.Select(each => each.Weight * values[each.Triplet])], Large);
        double radius = Arnoldi.Radius(infected.Length, (generation, next) =>
        {
            Array.Clear(cells);
            for (int i = 0; i < infected.Length; i++)
                cells[infected[i]] = Large * generation[i];
            matrix.Solve(cells);
            double[] born = new double[states],
                amounts = LinearRates(values, cells);
            for (int flow = 0; flow < amounts.Length; flow++)
            {
                foreach (var (state, count) in newInfections[flow])
                    born[state] += count * amounts[flow];
            }
            for (int i = 0; i < infected.Length; i++)
                next[i] = born[infected[i]];
        });
        return radius < Unbounded ? radius : null;
    }

    /// <summary>Each flow's rate, to first order, with the infected that the cells hold. The cells of the lets start at 0.</summary>
    private double[] LinearRates(double[] values, double[] cells)
    {
        var amounts = new double[flows.Length];
        for (int k = 0; k < values.Length; k++)
        {
            if (rates.Rows[k] >= rates.Size)
                amounts[rates.Rows[k] - rates.Size] += values[k] * cells[rates.Columns[k]];
            else if (rates.Rows[k] >= 0)
                cells[rates.Rows[k]] += values[k] * cells[rates.Columns[k]];
        }
        return amounts;
    }

    /// <summary>Which flows run backwards. Null if one would be partly in F and partly in V.</summary>
    private bool[]? Directions(double[] values)
    {
        var (least, most) = (new double[flows.Length], new double[flows.Length]);
        foreach (int[] family in families)
        {
            var cells = new double[rates.Size];
            foreach (int state in family)
                cells[state] = 1;
            foreach (var (flow, amount) in LinearRates(values, cells).Index())
                (least[flow], most[flow]) = (Math.Min(least[flow], amount), Math.Max(most[flow], amount));
        }
        for (int flow = 0; flow < flows.Length; flow++)
        {
            if (
                Math.Min(-least[flow], most[flow]) <= 1e-9 * (most[flow] - least[flow])
                || flows[flow].Sum(change => isInfected[change.State] ? change.Amount : 0) == 0
            )
                continue;
            Obstacle =
                $"The rate of {run.DescribeFlow(flow).Text} both adds to the infected and takes from them, so its new infections cannot be told apart. Write one flow for each direction.";
            return null;
        }
        return [.. least.Zip(most, (low, high) => -low > high)];
    }

    private Division Divide(bool[] backwards)
    {
        var split = flows.Select((changes, flow) => Split(changes, isInfected, backwards[flow])).ToArray();
        var (rows, columns, needed, transitions) = (
            new List<int>(),
            new List<int>(),
            new bool[rates.Size],
            new List<(int, double)>()
        );
        // From the end, so that only the lets which a transition reads enter V.
        for (int k = rates.Rows.Length - 1; k >= 0; k--)
        {
            var (row, column) = (rates.Rows[k], rates.Columns[k]);
            if (row < 0 || (column < states && !isInfected[column]))
                continue;
            foreach (
                var (target, weight) in row >= rates.Size ? split[row - rates.Size].Transitions
                : needed[row] ? [new Change(row, 1)]
                : []
            )
            {
                rows.Add(target);
                columns.Add(column);
                transitions.Add((k, weight));
                needed[column] = true;
            }
        }
        return new(
            backwards,
            Array.ConvertAll(split, parts => parts.New),
            transitions,
            new NewtonMatrix(rates with { Rows = [.. rows], Columns = [.. columns] }, states)
        );
    }

    private sealed record Division(
        bool[] Backwards,
        Change[][] NewInfections,
        List<(int Triplet, double Weight)> Transitions,
        NewtonMatrix Matrix
    );
}
