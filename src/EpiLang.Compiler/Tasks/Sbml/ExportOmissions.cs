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
            warnings.Add(Warning($"'{let.Name}' is left out: SBML has no incidence over a window", let.Place));

        if (model.Scenarios.Count > 0 && start.Setup.Scenario is null)
            warnings.Add(Warning("scenarios are left out; --scenario exports one of them"));

        if (model.Estimates.Count > 0 || model.Observations.Count > 0)
            warnings.Add(Warning("the 'estimate' and 'observe' lines are left out"));

        double startTime = start.Run.Time;
        if (startTime != 0 || model.Settings.Origin is not null)
            warnings.Add(Warning($"SBML's time 0 is the model's {start.Settings.DescribeTime(startTime)}"));

        if (model.Events.Count > 1)
            warnings.Add(Warning("SBML leaves open the order of events that fall at the same time"));

        return warnings;
    }

    private static Diagnostic Warning(string message, Place? place = null) =>
        Diagnostic.Warning("EPI0703", place, message, "");
}
