using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Where the model settles without infection, once the initially infected are returned to where they would have come from.</summary>
internal sealed class DiseaseFreeState
{
    private readonly FrozenModel subject;
    private readonly bool[] isCounter;
    private readonly Lazy<Compilation> uninfected;
    private readonly Lazy<Routine> declared;

    public DiseaseFreeState(FrozenModel subject, bool[] isCounter)
    {
        (this.subject, this.isCounter) = (subject, isCounter);
        uninfected = new(() =>
            ModelCompiler.Compile(
                FrozenModel.Rewritten(subject.Model, new InfectionStructure(subject.Model).WithoutInfection),
                [],
                Method.Auto
            )
        );
        declared = subject.Compiler.Routines.CompileLazily(() =>
            new RoutineSource
            {
                Results = subject.States,
                Statements =
                [
                    .. subject.Model.DiseaseFree.Select(assign =>
                        LoopStatement.Set(
                            assign.Target.Element,
                            assign.Target.Indices,
                            assign.Value,
                            assign.Target.Guard
                        )
                    ),
                ],
            }
        );
        Origins = FindOrigins();
    }

    /// <summary>For each infected state, the susceptible one that leads to it, or -1.</summary>
    public int[] Origins { get; }

    /// <summary>The states that new infections take people from.</summary>
    public HashSet<int> Susceptible { get; } = [];

    /// <summary>Whether some new infections take nobody from a susceptible compartment, as shedding into water does.</summary>
    public bool HasInfectionsWithoutSource { get; private set; }

    public bool IsDeclared => subject.Model.DiseaseFree.Count > 0;

    /// <summary>The starting values with the infected returned, for numbers or formulas.</summary>
    public T[] Returned<T>(T[] start, T zero, Func<T, T, T> add)
    {
        T[] state = [.. start];
        foreach (int i in subject.All.Where(i => subject.IsInfected[i]))
        {
            if (Origins[i] >= 0)
                state[Origins[i]] = add(state[Origins[i]], start[i]);
            state[i] = zero;
        }
        return state;
    }

    /// <summary>Null if the model does not settle.</summary>
    public double[]? Find(RunState run, RunSetup setup)
    {
        double[] state = Returned(run.Y, 0, (a, b) => a + b);
        if (IsDeclared)
            run.Bind(declared).Evaluate(run.Time, run.Y, state);
        if (IsDeclared || IsSteady(run, state))
            return state;
        try
        {
            double scale = OdeSystem.Norm(state);
            for (double span = 100; span <= 1e13; span *= 30)
            {
                double[] later = subject.Follow(uninfected.Value, setup, state, span);
                scale = Math.Max(scale, subject.All.Max(i => isCounter[i] ? 0 : Math.Abs(later[i])));
                foreach (int i in subject.All.Where(i => isCounter[i] || Math.Abs(later[i]) < 1e-14 * scale))
                    later[i] = isCounter[i] ? state[i] : 0;
                if (IsSteady(run, state = later))
                    return state;
            }
        }
        catch (EpiLangException)
        {
            // It grows without bound, or never stops swinging.
        }
        return null;
    }

    /// <summary>Whether gains and losses cancel in every state that matters.</summary>
    public bool IsSteady(RunState run, double[] state)
    {
        var (system, net, moved) = (new OdeSystem(run), run.Step.NewVector(), run.Step.NewVector());
        system.Derivatives(run.Time, state, net);
        double[] rates = run.Rates.Evaluate(run.Time, state),
            gross = new double[subject.Size];
        foreach (var (flow, changes) in run.Model.Flows.Changes.Value.Index())
        {
            foreach (var change in changes)
                gross[change.State] += Math.Abs(change.Amount * rates[flow]);
        }
        // A rate such as r*S*(1 - S/K) hides its gain and loss; a small change of the state reveals their size.
        system.Derivatives(
            run.Time,
            [.. state.Select((value, i) => value * (1 + 1e-4 * (1 + Math.Sin(i) / 2)))],
            moved
        );
        return subject.All.All(i =>
            isCounter[i] || Math.Abs(net[i]) <= 1e-12 * (gross[i] + 1e4 * Math.Abs(moved[i] - net[i]))
        );
    }

    // Outwards from the infections, nearest first; among these, the first whose source has anybody in it.
    private int[] FindOrigins()
    {
        var (infected, flows) = (subject.IsInfected, subject.Run.Model.Flows.Changes.Value);
        int[] origins = [.. subject.All.Select(_ => -1)];
        var (queue, onward) = (new Queue<int>(), new List<Change[]>?[subject.Size]);
        int Source(Change[] changes, bool isInfected) =>
            changes
                .Where(change => change.Amount < 0 && infected[change.State] == isInfected)
                .Select(change => change.State)
                .FirstOrDefault(-1);
        void Reach(Change[] changes, int origin)
        {
            foreach (
                var (state, _) in changes.Where(change =>
                    change.Amount > 0 && infected[change.State] && origins[change.State] < 0
                )
            )
            {
                origins[state] = origin;
                queue.Enqueue(state);
            }
        }
        foreach (
            var changes in flows.OrderBy(changes =>
                Source(changes, false) is >= 0 and var source && subject.Run.Y[source] == 0
            )
        )
        {
            if (Source(changes, true) is >= 0 and var stage)
                (onward[stage] ??= []).Add(changes);
            if (changes.Sum(change => infected[change.State] ? change.Amount : 0) <= 0)
                continue;
            int susceptible = Source(changes, false);
            HasInfectionsWithoutSource |= susceptible < 0;
            if (susceptible < 0)
                continue;
            Susceptible.Add(susceptible);
            Reach(changes, susceptible);
        }
        while (queue.TryDequeue(out int stage))
            onward[stage]?.ForEach(changes => Reach(changes, origins[stage]));
        return origins;
    }
}
