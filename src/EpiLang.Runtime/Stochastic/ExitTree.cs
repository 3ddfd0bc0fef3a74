using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The draws of an Euler-multinomial step. The flows out of a compartment are the leaves of a binary tree. One draw
/// says how many leave, and a draw at each fork shares them between its branches, in proportion to the rates.
/// The forks of one level do not depend on each other, and so are drawn together.
/// </summary>
/// <param name="Roots">The trees of all compartments, and each flow from outside as a tree of its own.</param>
/// <param name="Levels">The forks, from the leaves up.</param>
/// <param name="NodeCount">The flows are the first nodes, and the forks follow them.</param>
internal sealed record ExitTree(ExitTree.Root[] Roots, ExitTree.Fork[][] Levels, int NodeCount)
{
    /// <summary>The source of a flow that takes from no compartment.</summary>
    public const int Outside = -1;

    /// <summary>The first flow that removes more than one person at a time, and so fits in no tree.</summary>
    public static int? FindUnsuitedFlow(Change[][] changes, bool[] isCompartment)
    {
        for (int flow = 0; flow < changes.Length; flow++)
        {
            if (LossesOf(changes[flow], isCompartment) is not ([] or [{ Amount: -1 }]))
                return flow;
        }
        return null;
    }

    /// <param name="changes">For each flow, the net changes of one firing. No flow may be unsuited.</param>
    /// <param name="isCompartment">Which elements of the state are compartments.</param>
    public static ExitTree Create(Change[][] changes, bool[] isCompartment)
    {
        var roots = new List<Root>();
        var exitsOfState = new List<int>?[isCompartment.Length];
        for (int flow = 0; flow < changes.Length; flow++)
        {
            if (LossesOf(changes[flow], isCompartment) is not [var loss])
            {
                roots.Add(new Root(Outside, flow));
                continue;
            }

            var exits = exitsOfState[loss.State] ?? [];
            exits.Add(flow);
            exitsOfState[loss.State] = exits;
        }

        var levels = new List<Fork[]>();
        int nodeCount = changes.Length;
        while (JoinPairs(exitsOfState, firstNode: nodeCount) is { Length: > 0 } level)
        {
            levels.Add(level);
            nodeCount += level.Length;
        }

        for (int state = 0; state < exitsOfState.Length; state++)
        {
            if (exitsOfState[state] is [int node])
                roots.Add(new Root(state, node));
        }
        return new ExitTree([.. roots], [.. levels], nodeCount);
    }

    /// <summary>The changes by which a flow takes people from compartments.</summary>
    public static Change[] LossesOf(Change[] changes, bool[] isCompartment) =>
        Array.FindAll(changes, change => change.Amount < 0 && isCompartment[change.State]);

    /// <summary>Replaces each pair of a state's nodes by a new fork, and returns those forks.</summary>
    private static Fork[] JoinPairs(List<int>?[] nodesOfState, int firstNode)
    {
        var forks = new List<Fork>();
        for (int state = 0; state < nodesOfState.Length; state++)
        {
            if (nodesOfState[state] is not { Count: > 1 } nodes)
                continue;

            var joined = new List<int>();
            for (int i = 0; i + 1 < nodes.Count; i += 2)
            {
                var fork = new Fork(firstNode + forks.Count, nodes[i], nodes[i + 1]);
                forks.Add(fork);
                joined.Add(fork.Node);
            }
            if (int.IsOddInteger(nodes.Count))
                joined.Add(nodes[^1]);
            nodesOfState[state] = joined;
        }
        return [.. forks];
    }

    /// <summary>The node that stands for all departures from a compartment, or for one flow from outside.</summary>
    public readonly record struct Root(int Source, int Node);

    /// <summary>A node whose people take one of two branches.</summary>
    public readonly record struct Fork(int Node, int Left, int Right);
}
