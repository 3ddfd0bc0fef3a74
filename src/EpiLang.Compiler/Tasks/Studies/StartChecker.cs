namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>Finds the errors that only a model's values reveal, by computing its start under each scenario.</summary>
internal static class StartChecker
{
    public static List<Diagnostic> FindErrors(ModelCache cache, ModelOptions options)
    {
        var errors = new List<Diagnostic>();
        foreach (string scenario in ScenarioNames.Parse(cache.Declared, options.Scenario ?? ScenarioNames.All))
        {
            // A mistake that several scenarios share is reported for the first of them.
            var newErrors = ErrorsUnder(scenario, cache, options)
                .Where(error => !errors.Exists(known => known.Place == error.Place))
                .ToList();
            string context = scenario == ScenarioNames.Base ? "" : $"scenario {scenario}";
            errors.AddRange(newErrors.Select(error => error.WithContext(context)));
        }
        return errors;
    }

    private static IReadOnlyList<Diagnostic> ErrorsUnder(string scenario, ModelCache cache, ModelOptions options)
    {
        var inScenario = options.ToRunOptions();
        inScenario.Scenario = scenario;
        try
        {
            InitialState.Compute(cache, inScenario);
            return [];
        }
        catch (EpiLangException failure) when (failure.Kind == FailureKind.Model)
        {
            return failure.Diagnostics;
        }
    }
}
