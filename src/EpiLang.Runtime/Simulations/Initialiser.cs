using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Simulations;

/// <summary>Computes a run's parameters and starting state from the declarations, scenario and overrides.</summary>
internal sealed class Initialiser(RunState run)
{
    private readonly BoundRoutine initialise = run.Bind(run.Model.Initialise);
    private readonly Dictionary<string, BoundRoutine> scenarios = run.Model.Scenarios.ToDictionary(
        pair => pair.Key,
        pair => run.Bind(pair.Value)
    );
    private double[]? scenarioResults;

    private Span<double> OverrideSlots => run.Values.Data.AsSpan(run.Model.OverrideSlots);

    public void Apply(RunSetup setup)
    {
        run.Step[StepSlot.Time] = run.Settings.From;
        OverrideSlots.Fill(double.NaN);
        WriteOverrides(setup.Overrides, first: 0);
        double[] requirementsMet = initialise.Evaluate(run.Time, run.Y);

        // A scenario may read the values that it replaces, as in beta = beta / 2, so it takes a second pass.
        if (setup.Scenario is not null && scenarios.TryGetValue(setup.Scenario, out var scenario))
        {
            WriteScenario(scenario);
            WriteOverrides(setup.Overrides, first: setup.OverridesBeforeScenario);
            requirementsMet = initialise.Evaluate(run.Time, run.Y);
        }
        run.Values.MarkChanged();

        int broken = Array.IndexOf(requirementsMet, 0.0);
        if (broken >= 0)
            throw new EpiLangException(FailureKind.Model, run.Model.Requirements[broken]);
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
