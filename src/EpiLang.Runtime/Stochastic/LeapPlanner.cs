using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Decides which flows may leap from the present state, and how far the state lets them. No rate may change much in a
/// leap, and no threshold may be reached. This is the leap condition of Cao, Gillespie and Petzold (2006), with the
/// derivatives of the rates in place of their rules for mass action.
/// </summary>
/// <remarks>
/// A count's <i>room</i> is the change that would, to first order, bring it to 0, or a rate or a margin that reads it.
/// A flow is <i>critical</i> if it changes a count with little room. Critical flows fire one at a time.
/// </remarks>
internal sealed class LeapPlanner
{
    /// <summary>A flow is critical if a count that it changes has no room for this many firings.</summary>
    private const double CriticalFirings = 30;

    /// <summary>The relative change that a leap is expected to make, at most. It sets the error of the mean.</summary>
    private const double MaxNetChange = 0.015;

    /// <summary>
    /// The same, if gains and losses did not cancel. Near an equilibrium only this limits the leap. It keeps the leap
    /// well under the time in which a fluctuation dies away, which the variance needs.
    /// </summary>
    private const double MaxGrossChange = 0.1;

    private readonly RunState run;
    private readonly Change[][] changes;
    private readonly SparseJacobian jacobian;
    private readonly BoundRoutine watchedRoutine;
    private readonly BoundRoutine partialsRoutine;
    private readonly bool[] limitsLeap;

    // These hold a number for each row of the Jacobian: the states, the lets, the rates and the margins.
    private readonly double[] sizes;
    private readonly double[] room;
    private readonly double[] netChange;
    private readonly double[] grossChange;

    public LeapPlanner(RunState run)
    {
        var guide = run.Model.Flows.LeapGuide.Value;
        this.run = run;
        changes = run.Model.Flows.Changes.Value;
        jacobian = guide.Partials;
        watchedRoutine = run.Bind(guide.Watched);
        partialsRoutine = run.Bind(jacobian.Values);
        limitsLeap = FindStatesThatLimitLeaps(run.Model, changes);

        Watched = new double[guide.Watched.Value.ResultSize];
        IsCritical = new bool[changes.Length];

        int rowCount = jacobian.Size + Watched.Length;
        sizes = new double[rowCount];
        room = new double[rowCount];
        netChange = new double[rowCount];
        grossChange = new double[rowCount];
    }

    /// <summary>The rates and then the margins, at the state of the last plan.</summary>
    public double[] Watched { get; }

    /// <summary>For each flow, whether the last plan fires it one at a time.</summary>
    public bool[] IsCritical { get; }

    /// <summary>Plans from the present state. Returns the longest leap that the changes of the state allow.</summary>
    public double Plan()
    {
        watchedRoutine.Evaluate(run.Time, run.Y, Watched);
        double[] partials = partialsRoutine.Evaluate(run.Time, run.Y);

        MeasureSizes();
        FindRoom(partials);
        for (int flow = 0; flow < changes.Length; flow++)
            IsCritical[flow] = LacksRoom(flow);

        AddUpChangesOfStates();
        PassOnChanges(partials);
        return LongestLeap();
    }

    /// <summary>The rates and then the margins at any state, in an array that the next call overwrites.</summary>
    public double[] EvaluateWatched(double t, double[] y) => watchedRoutine.Evaluate(t, y);

    /// <summary>A count that no flow drains and no rate reads, such as the dead, may change by any amount.</summary>
    private static bool[] FindStatesThatLimitLeaps(CompiledModel model, Change[][] changes)
    {
        var limits = new bool[model.StateCount];
        for (int state = 0; state < limits.Length; state++)
            limits[state] = model.Flows.Graph.Value.Readers[state].Length > 0;

        foreach (var changesOfFlow in changes)
        {
            foreach (var (state, amount) in changesOfFlow)
                limits[state] |= amount < 0 && model.IsCompartment[state];
        }
        return limits;
    }

    /// <summary>A size is what a change is measured against. It is infinite where any change is allowed.</summary>
    private void MeasureSizes()
    {
        Array.Fill(sizes, double.PositiveInfinity);
        for (int state = 0; state < limitsLeap.Length; state++)
        {
            if (limitsLeap[state])
                sizes[state] = Math.Abs(run.Y[state]);
        }

        // A margin may have no value inside a branch that is not taken.
        for (int k = 0; k < Watched.Length; k++)
        {
            if (!double.IsNaN(Watched[k]))
                sizes[jacobian.Size + k] = Math.Abs(Watched[k]);
        }
    }

    /// <summary>The chain rule backwards, from the rates and margins through the lets to the states.</summary>
    private void FindRoom(double[] partials)
    {
        sizes.CopyTo(room, 0);
        for (int k = jacobian.Rows.Length - 1; k >= 0; k--)
        {
            int row = jacobian.Rows[k];
            if (row < 0 || partials[k] == 0)
                continue;

            int column = jacobian.Columns[k];
            double allowedByRow = room[row] / Math.Abs(partials[k]);
            if (allowedByRow < room[column])
                room[column] = allowedByRow;
        }
    }

    private bool LacksRoom(int flow)
    {
        foreach (var (state, amount) in changes[flow])
        {
            if (room[state] < CriticalFirings * Math.Abs(amount))
                return true;
        }
        return false;
    }

    /// <summary>The expected changes in one unit of time, by the flows that leap.</summary>
    private void AddUpChangesOfStates()
    {
        Array.Clear(netChange);
        Array.Clear(grossChange);
        for (int flow = 0; flow < changes.Length; flow++)
        {
            if (IsCritical[flow])
                continue;

            foreach (var (state, amount) in changes[flow])
            {
                netChange[state] += amount * Watched[flow];
                grossChange[state] += Math.Abs(amount) * Watched[flow];
            }
        }
    }

    /// <summary>The chain rule forwards, from the states through the lets to the rates and margins.</summary>
    private void PassOnChanges(double[] partials)
    {
        for (int k = 0; k < jacobian.Rows.Length; k++)
        {
            int row = jacobian.Rows[k];
            int column = jacobian.Columns[k];
            if (row < 0 || grossChange[column] == 0 || !double.IsFinite(partials[k]))
                continue;

            netChange[row] += partials[k] * netChange[column];
            grossChange[row] += Math.Abs(partials[k]) * grossChange[column];
        }
    }

    private double LongestLeap()
    {
        double longest = double.PositiveInfinity;
        for (int row = 0; row < sizes.Length; row++)
        {
            double urgency = Math.Max(Math.Abs(netChange[row]) / MaxNetChange, grossChange[row] / MaxGrossChange);
            if (urgency * longest > sizes[row])
                longest = sizes[row] / urgency;
        }
        return longest;
    }
}
