using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>Computes a run's parameters and starting state from the declarations, scenario and overrides.</summary>
internal sealed class Initialiser(RunState run)
{
    private readonly BoundRoutine initialise = run.Bind(run.Model.Initialise);
    private readonly Dictionary<string, BoundRoutine> scenarios = [];
    private double[]? scenarioResults;

    private Span<double> OverrideSlots => run.Values.Data.AsSpan(run.Model.OverrideSlots);

    public void Apply(RunSetup setup)
    {
        run.Step[StepSlot.Time] = run.Settings.From;
        OverrideSlots.Fill(double.NaN);
        WriteOverrides(setup.Overrides, first: 0);
        double[] requirementsMet = initialise.Evaluate(run.Time, run.Y);

        // A scenario may read the values that it replaces, as in beta = beta / 2, so it takes a second pass.
        if (setup.Scenario is not null && FindScenario(setup.Scenario) is { } scenario)
        {
            WriteScenario(scenario);
            WriteOverrides(setup.Overrides, first: setup.OverridesBeforeScenario);
            requirementsMet = initialise.Evaluate(run.Time, run.Y);
        }
        run.Values.MarkChanged();

        for (int k = 0; k < requirementsMet.Length; k++)
        {
            if (requirementsMet[k] == 0)
                throw new EpiLangException(FailureKind.Model, run.Model.Requirements[k]);
        }
    }

    private BoundRoutine? FindScenario(string name)
    {
        if (!scenarios.ContainsKey(name) && run.Model.Scenarios.TryGetValue(name, out var routine))
            scenarios[name] = run.Bind(routine);
        return scenarios.GetValueOrDefault(name);
    }

    private void WriteOverrides(List<Override> overrides, int first)
    {
        var slots = OverrideSlots;
        for (int i = first; i < overrides.Count; i++)
        {
            foreach (int position in overrides[i].Positions)
                slots[position] = overrides[i].Value;
        }
    }

    /// <summary>A scenario writes only what it sets, so its results start as the present overrides.</summary>
    private void WriteScenario(BoundRoutine scenario)
    {
        scenarioResults ??= new double[OverrideSlots.Length];
        OverrideSlots.CopyTo(scenarioResults);
        scenario.Evaluate(run.Time, run.Y, scenarioResults);
        scenarioResults.CopyTo(OverrideSlots);
    }
}
