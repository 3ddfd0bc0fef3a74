using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Warns of each thing in a model that its SBML export leaves out or changes.</summary>
internal static class ExportOmissions
{
    public static List<Diagnostic> Describe(InitialState start, ExportedSymbols exported)
    {
        var model = start.Model;
        var warnings = new List<Diagnostic>();
        foreach (var let in model.Lets.Except(exported.Lets))
        {
            string lacking = let.Depends.HasFlag(Depends.DataRow) ? "rows of data" : "incidence over a window";
            warnings.Add(Warning($"'{let.Name}' is left out: SBML has no {lacking}", let.Place));
        }

        warnings.AddRange(exported.FixedParameters.Select(OfFixedParameter));

        if (model.Scenarios.Count > 0 && start.Setup.Scenario is null)
            warnings.Add(Warning("scenarios are left out; --scenario exports one of them"));

        if (model.Estimates.Count > 0 || model.Observations.Count > 0)
            warnings.Add(Warning("the 'estimate' and 'observe' lines are left out"));

        double startTime = start.Run.Time;
        if (startTime != 0 || model.Settings.Origin is not null)
            warnings.Add(Warning($"SBML's time 0 is the model's {start.Settings.DescribeTime(startTime)}"));

        if (model.Settings.Method is { IsAdaptive: false } method)
            warnings.AddRange(OfMethod(method, model));

        return warnings;
    }

    private static Diagnostic OfFixedParameter(Symbol parameter) =>
        Warning(
            $"'{parameter.Name}' is written as a number, since the strata of the SBML could not follow it",
            parameter.Place,
            "export again for each value that you need"
        );

    private static IEnumerable<Diagnostic> OfMethod(Method method, CheckedModel model)
    {
        yield return Warning(
            $"SBML has no place for the method {method.Name}, so only EpiLang will read it back",
            remedy: "choose the same kind of method in another tool, which would otherwise solve the equations"
        );

        bool hasMove = model.Events.Any(modelEvent => modelEvent.Actions.Any(action => action is MoveAction));
        if (method.IsStochastic && hasMove)
            yield return Warning("each 'move' is rounded to whole people, even if the SBML is solved as equations");
    }

    private static Diagnostic Warning(string message, Place? place = null, string remedy = "") =>
        Diagnostic.Warning("EPI0703", place, message, remedy);
}
