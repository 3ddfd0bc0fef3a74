using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// Says which infected states can lead to cases in which others. Its nodes are the rows of
/// <see cref="CompiledInfection.Rates"/>: the states, the lets and then the flows. A node leads to each let or flow
/// that has a slope in it, and a flow leads to each infected state that it changes.
/// </summary>
internal sealed class InfectionGraph(CompiledInfection infection, Change[][] flows)
{
    private readonly List<int>?[] tripletsByColumn = GroupByColumn(infection.Rates);

    /// <summary>For each node, whether a path leads to it from one of the sources.</summary>
    /// <param name="sources">Infected states.</param>
    /// <param name="slopes">The value of each triplet of <see cref="CompiledInfection.Rates"/>.</param>
    public bool[] Reach(int[] sources, double[] slopes)
    {
        int firstFlow = infection.Rates.Size;
        var isReached = new bool[firstFlow + flows.Length];
        var pending = new Stack<int>();

        foreach (int source in sources)
            Visit(source);
        while (pending.TryPop(out int node))
        {
            if (node >= firstFlow)
                VisitStatesChangedBy(flows[node - firstFlow]);
            else if (tripletsByColumn[node] is { } triplets)
                VisitRowsOf(triplets);
        }
        return isReached;

        void VisitStatesChangedBy(Change[] flow)
        {
            foreach (var change in flow)
            {
                if (infection.IsInfected[change.State])
                    Visit(change.State);
            }
        }

        void VisitRowsOf(List<int> triplets)
        {
            foreach (int triplet in triplets)
            {
                if (slopes[triplet] != 0)
                    Visit(infection.Rates.Rows[triplet]);
            }
        }

        void Visit(int node)
        {
            if (!isReached[node])
                pending.Push(node);
            isReached[node] = true;
        }
    }

    private static List<int>?[] GroupByColumn(SparseJacobian rates)
    {
        var groups = new List<int>?[rates.Size];
        for (int triplet = 0; triplet < rates.Rows.Length; triplet++)
        {
            if (rates.Rows[triplet] < 0)
                continue;

            int column = rates.Columns[triplet];
            var group = groups[column] ?? [];
            group.Add(triplet);
            groups[column] = group;
        }
        return groups;
    }
}
