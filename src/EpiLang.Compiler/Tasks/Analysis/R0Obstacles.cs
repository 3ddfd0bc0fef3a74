using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Checks that a model's flows allow an R0 at all, whatever its disease-free state may be.</summary>
internal static class R0Obstacles
{
    /// <summary>Says why there is no R0. Returns null if the flows allow one.</summary>
    public static string? Find(FrozenModel model)
    {
        if (new InfectionStructure(model.Declared).WhyNoReproductionNumber() is { } missingStructure)
            return missingStructure;

        var flows = model.FlowChanges;
        double[] ratesWithoutInfection = model.Run.Rates.Evaluate(model.Run.Time, OccupiedButUninfected(model));
        for (int flow = 0; flow < flows.Length; flow++)
        {
            if (ratesWithoutInfection[flow] > 0 && Infects(flows[flow], model))
                return DescribeSpontaneousInfection(flow, model);
        }

        if (!Array.Exists(flows, flow => Infects(flow, model)))
            return "No flow raises the total of the infected compartments, so there is no R0.";

        return null;
    }

    private static double[] OccupiedButUninfected(FrozenModel model)
    {
        double[] state = model.OccupiedState();
        foreach (int i in model.InfectedStates)
            state[i] = 0;
        return state;
    }

    private static bool Infects(Change[] flow, FrozenModel model) =>
        FlowSplit.NetInfectedChange(flow, model.IsInfected) > 0;

    private static string DescribeSpontaneousInfection(int flow, FrozenModel model)
    {
        string name = model.Run.Model.Flows.Rates.Names.NameAt(flow);
        string problem = $"Flow '{name}' makes new infections with nobody infected, so there is no R0.";

        var losses = Array.FindAll(model.FlowChanges[flow], change => change.Amount < 0);
        if (losses.Length == 0)
            return $"{problem} Set its rate to 0 to get the R0 of the rest.";

        string source = model.Run.Model.States.FamilyAt(losses[0].State).Name;
        return $"{problem} If '{source}' carries the infection, add it to 'infected'; "
            + "if this is an importation, set its rate to 0.";
    }
}
