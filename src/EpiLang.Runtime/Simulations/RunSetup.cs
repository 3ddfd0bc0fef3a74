using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>One value for these positions in <see cref="CompiledModel.OverrideSlots"/>.</summary>
internal readonly record struct Override(int[] Positions, double Value);

/// <summary>What sets one run apart from the model as declared.</summary>
internal sealed class RunSetup
{
    public string? Scenario { get; set; }

    /// <summary>Later ones win.</summary>
    public List<Override> Overrides { get; } = [];

    /// <summary>How many of the first given values (estimates from a fit) give way to the scenario. The rest win over it.</summary>
    public int OverridesBeforeScenario { get; set; }

    /// <summary>The number of the run, from 1, which picks its random stream.</summary>
    public long RunNumber { get; set; } = 1;

    public RunSetup With(IEnumerable<Override> more)
    {
        var copy = new RunSetup
        {
            Scenario = Scenario,
            RunNumber = RunNumber,
            OverridesBeforeScenario = OverridesBeforeScenario,
        };
        copy.Overrides.AddRange(Overrides);
        copy.Overrides.AddRange(more);
        return copy;
    }
}

/// <summary>Computes a run's parameters and starting state.</summary>
internal sealed class Initialiser(RunState run)
{
    private readonly BoundRoutine initialise = run.Bind(run.Model.Initialise);
    private readonly Dictionary<string, BoundRoutine> scenarios = run.Model.Scenarios.ToDictionary(
        pair => pair.Key,
        pair => run.Bind(pair.Value)
    );
    private double[]? fromScenario;

    private Span<double> Given => run.Values.Data.AsSpan(run.Model.OverrideSlots);

    public void Apply(RunSetup setup)
    {
        run.Step[StepSlot.Time] = run.Settings.From;
        Given.Fill(double.NaN);
        double[] requirements = Compute(setup, 0);
        if (setup.Scenario is not null && scenarios.TryGetValue(setup.Scenario, out var scenario))
        {
            Given.CopyTo(fromScenario ??= new double[Given.Length]);
            scenario.Evaluate(run.Time, run.Y, fromScenario);
            fromScenario.CopyTo(Given);
            Compute(setup, setup.OverridesBeforeScenario);
        }
        run.Values.MarkChanged();
        Check(requirements);
    }

    private double[] Compute(RunSetup setup, int firstGiven)
    {
        var given = Given;
        for (int i = firstGiven; i < setup.Overrides.Count; i++)
        {
            foreach (int position in setup.Overrides[i].Positions)
                given[position] = setup.Overrides[i].Value;
        }
        return initialise.Evaluate(run.Time, run.Y);
    }

    private void Check(double[] requirements)
    {
        if (Array.IndexOf(requirements, 0.0) is >= 0 and var broken)
            throw new EpiLangException(FailureKind.Model, run.Model.Requirements[broken]);
    }
}
