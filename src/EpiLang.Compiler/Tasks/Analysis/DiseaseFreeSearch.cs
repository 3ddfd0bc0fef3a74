using EpiLang.Runtime.Integration;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Finds the disease-free state. That is where the model settles without infection, once those who are infected at
/// the start have been returned to the susceptible states. 'disease_free' lines take the place of the settling.
/// </summary>
internal sealed class DiseaseFreeSearch(FrozenModel model, InfectionSources sources, bool[] isCounter)
{
    // Demography may be slower than the infection by any factor, so the model is run for ever longer times.
    private const double FirstDuration = 100;
    private const double DurationGrowth = 30;
    private const double MaxDuration = 1e13;

    // A state that has decayed to this share of the largest is taken to be empty.
    private const double EmptyShare = 1e-14;

    // A state is steady if its net change is no more than this share of its gains and losses.
    private const double SteadyTolerance = 1e-12;

    // The relative change of the state that reveals the gains and losses within one rate.
    private const double Perturbation = 1e-4;

    /// <summary>The state under the values of this run. It is null if the model does not settle.</summary>
    public double[]? Find(InitialisedRun initialised)
    {
        var run = initialised.State;
        double[] state = sources.ReturnInfected(run.Y, zero: 0, (a, b) => a + b);
        if (model.HasDiseaseFreeLines)
        {
            run.Bind(model.System.DiseaseFreeAssignments).Evaluate(run.Time, run.Y, result: state);
            return state;
        }

        if (IsSteady(run, state))
            return state;

        try
        {
            return RunUntilSteady(initialised, state);
        }
        catch (EpiLangException)
        {
            // The population grows without bound, or never stops oscillating.
            return null;
        }
    }

    /// <summary>Whether gains and losses cancel in every state other than the counters.</summary>
    public bool IsSteady(RunState run, double[] state)
    {
        double[] netChange = Derivatives(run, state);
        double[] turnover = Turnover(run, state);

        // A rate such as r*S*(1 - S/K) hides its gain and its loss. A small change of the state reveals their size.
        double[] perturbedChange = Derivatives(run, Perturbed(state));

        bool IsBalanced(int i)
        {
            double hiddenTurnover = 1 / Perturbation * Math.Abs(perturbedChange[i] - netChange[i]);
            return Math.Abs(netChange[i]) <= SteadyTolerance * (turnover[i] + hiddenTurnover);
        }

        return model.States.All(i => isCounter[i] || IsBalanced(i));
    }

    private double[]? RunUntilSteady(InitialisedRun run, double[] state)
    {
        var trajectory = new Trajectory(model, model.System.WithoutInfection, run);
        double scale = OdeSystem.MaxNorm(state);
        for (double duration = FirstDuration; duration <= MaxDuration; duration *= DurationGrowth)
        {
            double[] later = trajectory.StateAfter(duration, from: state);
            scale = Math.Max(scale, model.States.Max(i => isCounter[i] ? 0 : Math.Abs(later[i])));
            foreach (int i in model.States)
            {
                // A counter may never settle, so it keeps its starting value.
                if (isCounter[i])
                    later[i] = state[i];
                else if (Math.Abs(later[i]) < EmptyShare * scale)
                    later[i] = 0;
            }

            state = later;
            if (IsSteady(run.State, state))
                return state;
        }
        return null;
    }

    private static double[] Derivatives(RunState run, double[] state)
    {
        double[] derivatives = run.Step.NewVector();
        new OdeSystem(run).Derivatives(run.Time, state, derivatives);
        return derivatives;
    }

    /// <summary>For each state, the flows into it plus the flows out of it.</summary>
    private double[] Turnover(RunState run, double[] state)
    {
        double[] rates = run.Rates.Evaluate(run.Time, state);
        var flows = model.FlowChanges;
        var turnover = new double[model.StateCount];
        for (int flow = 0; flow < flows.Length; flow++)
        {
            foreach (var change in flows[flow])
                turnover[change.State] += Math.Abs(change.Amount * rates[flow]);
        }
        return turnover;
    }

    // The sine gives each state a different change, so that ratios such as S/N change too.
    private static double[] Perturbed(double[] state) =>
        [.. state.Select((value, i) => value * (1 + Perturbation * (1 + Math.Sin(i) / 2)))];
}
