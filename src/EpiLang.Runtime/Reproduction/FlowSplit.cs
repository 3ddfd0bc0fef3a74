using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// A flow's changes to the infected states, divided between the matrices F and V. Whatever raises the total of the
/// infected is a new infection. So S -> E is a new infection, and E -> I is a transition.
/// </summary>
/// <param name="NewInfections">The changes that belong to F.</param>
/// <param name="Transitions">The rest, which belong to V: progression, recovery and death.</param>
internal sealed record FlowSplit(Change[] NewInfections, Change[] Transitions)
{
    /// <param name="changes">What one firing of the flow changes.</param>
    /// <param name="isInfected">For each state, whether it carries the infection.</param>
    /// <param name="runsBackwards">Whether the rate is negative, which turns the flow's losses into gains.</param>
    public static FlowSplit Of(Change[] changes, bool[] isInfected, bool runsBackwards)
    {
        double GainOf(Change change) => runsBackwards ? Math.Min(change.Amount, 0) : Math.Max(change.Amount, 0);

        var infectedChanges = Array.FindAll(changes, change => isInfected[change.State]);
        double netChange = NetInfectedChange(changes, isInfected);
        bool raisesTotal = runsBackwards ? netChange < 0 : netChange > 0;
        double newShareOfGains = raisesTotal ? netChange / infectedChanges.Sum(GainOf) : 0;

        return new FlowSplit(
            NewInfections: WithAmounts(infectedChanges, change => newShareOfGains * GainOf(change)),
            Transitions: WithAmounts(infectedChanges, change => change.Amount - newShareOfGains * GainOf(change))
        );
    }

    /// <summary>How much one firing of the flow adds to the total of the infected.</summary>
    public static double NetInfectedChange(Change[] changes, bool[] isInfected)
    {
        double total = 0;
        foreach (var change in changes)
        {
            if (isInfected[change.State])
                total += change.Amount;
        }
        return total;
    }

    private static Change[] WithAmounts(Change[] changes, Func<Change, double> amountOf)
    {
        var parts = Array.ConvertAll(changes, change => change with { Amount = amountOf(change) });
        return Array.FindAll(parts, part => part.Amount != 0);
    }
}
