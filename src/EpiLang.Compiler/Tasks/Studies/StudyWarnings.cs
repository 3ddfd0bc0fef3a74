using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>What is allowed in a study, yet may not give what its author expects.</summary>
internal static class StudyWarnings
{
    public static Diagnostic StatisticsOfOneRun() =>
        InputErrors.OptionWarning(
            "statistics are taken across the runs of an ensemble, and here there is one run for each",
            "add --runs with a stochastic method, or --parameters with draws"
        );

    public static IEnumerable<Diagnostic> OfDeterministicEvents(CheckedModel model) =>
        model.Events.Select(modelEvent => modelEvent.DeterministicWarning).OfType<Diagnostic>();

    public static IEnumerable<Diagnostic> OfRt(CheckedModel model)
    {
        if (new InfectionStructure(model).FindSpontaneousInfection() is not { } flow)
            yield break;

        yield return InputErrors.OptionWarning(
            $"flow '{flow.Rate.Name}' runs with nobody infected, and Rt leaves that part of it out",
            "if it is a relapse, add its source to 'infected'"
        );
    }

    /// <summary>
    /// A value that is set or varied wins over the scenarios, which can hide the difference between them.
    /// </summary>
    public static IEnumerable<Diagnostic> OfOverriddenScenarios(
        CheckedModel model,
        IReadOnlyList<string> comparedScenarios,
        IEnumerable<string> overriddenNames
    )
    {
        var compared = model.Scenarios.Where(scenario => comparedScenarios.Contains(scenario.Name)).ToList();
        var symbols = overriddenNames
            .Select(name => NameSelector.SelectSettable(model, name).Selection.Symbol)
            .Distinct();
        foreach (var symbol in symbols)
        {
            var scenario = compared.Find(each => each.Assignments.Any(assign => assign.Target.Symbol == symbol));
            if (scenario is null)
                continue;

            yield return InputErrors.OptionWarning(
                $"the value given for '{symbol.Name}' replaces the one in scenario '{scenario.Name}'",
                "leave it out to compare the scenarios as they are declared"
            );
        }
    }
}
