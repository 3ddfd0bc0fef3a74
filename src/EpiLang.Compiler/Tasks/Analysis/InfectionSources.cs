using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Which states are susceptible, and from which of them the people in each infected state came.</summary>
internal sealed class InfectionSources
{
    private readonly FrozenModel model;
    private readonly HashSet<int> susceptible = [];

    // For each infected state, the susceptible one that leads to it, if any does.
    private readonly int?[] origins;

    private InfectionSources(FrozenModel model)
    {
        this.model = model;
        origins = new int?[model.StateCount];
    }

    /// <summary>The states from which new infections take people.</summary>
    public IReadOnlySet<int> Susceptible => susceptible;

    /// <summary>Whether some new infections have no susceptible source, as with shedding into water.</summary>
    public bool HasInfectionsWithoutSource { get; private set; }

    /// <summary>Searches breadth first from the infections, so that each stage gets its nearest origin.</summary>
    public static InfectionSources Find(FrozenModel model)
    {
        var sources = new InfectionSources(model);

        // Of several susceptible states that lead to one stage, one that has people at the start is preferred.
        List<Change[]> flows = [.. model.FlowChanges.OrderBy(sources.DrainsEmptyUninfectedState)];

        var reachedStages = new Queue<int>();
        sources.FollowInfections(flows, reachedStages);
        sources.FollowProgression(flows, reachedStages);
        return sources;
    }

    /// <summary>A copy of a state, of numbers or of formulas, with the infected moved back to their origins.</summary>
    public T[] ReturnInfected<T>(T[] state, T zero, Func<T, T, T> add)
    {
        T[] returned = [.. state];
        foreach (int stage in model.InfectedStates)
        {
            if (origins[stage] is { } origin)
                returned[origin] = add(returned[origin], state[stage]);
            returned[stage] = zero;
        }
        return returned;
    }

    private bool DrainsEmptyUninfectedState(Change[] flow) =>
        FindSource(flow, isInfected: false) is { } source && model.StartingState[source] == 0;

    private void FollowInfections(List<Change[]> flows, Queue<int> reachedStages)
    {
        foreach (var flow in flows)
        {
            if (FlowSplit.NetInfectedChange(flow, model.IsInfected) <= 0)
                continue;

            if (FindSource(flow, isInfected: false) is not { } source)
            {
                HasInfectionsWithoutSource = true;
                continue;
            }

            susceptible.Add(source);
            SetOriginOfTargets(flow, source, reachedStages);
        }
    }

    private void FollowProgression(List<Change[]> flows, Queue<int> reachedStages)
    {
        var flowsOutOf = flows.ToLookup(flow => FindSource(flow, isInfected: true));
        while (reachedStages.TryDequeue(out int stage))
        {
            foreach (var flow in flowsOutOf[stage])
                SetOriginOfTargets(flow, origins[stage], reachedStages);
        }
    }

    /// <summary>The first infected, or the first uninfected, state from which the flow takes people.</summary>
    private int? FindSource(Change[] flow, bool isInfected)
    {
        foreach (var (state, amount) in flow)
        {
            if (amount < 0 && model.IsInfected[state] == isInfected)
                return state;
        }
        return null;
    }

    private void SetOriginOfTargets(Change[] flow, int? origin, Queue<int> reachedStages)
    {
        foreach (var (state, amount) in flow)
        {
            if (amount > 0 && model.IsInfected[state] && origins[state] is null)
            {
                origins[state] = origin;
                reachedStages.Enqueue(state);
            }
        }
    }
}
