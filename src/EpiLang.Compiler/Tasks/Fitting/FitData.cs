using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Data;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Reads a table as a model's 'observe' statements see it.</summary>
internal static class FitData
{
    public static ObservedData Read(InitialState start, string path, FitOptions options, List<Diagnostic> warnings)
    {
        var model = start.Model;
        if (model.Observations.Count == 0)
        {
            const string problem = "the model does not say what the data measure";
            const string remedy = "add a line such as: observe cases ~ poisson(incidence(infection))";
            throw RunErrors.UnsuitedMethod(new Place(model.Source.Path), problem, remedy);
        }

        var quantities = model.Observations.Select(observation => QuantityOf(observation, start)).ToList();
        return ObservedData.Read(path, options.Query, quantities, start.Settings, warnings.Add);
    }

    /// <summary>What a fit would use, as a table.</summary>
    public static RunResult Show(InitialState start, string path, FitOptions options, out string summary)
    {
        var warnings = new List<Diagnostic>();
        var data = Read(start, path, options, warnings);
        summary = data.Summary;
        return data.ToTable(start.Settings.Origin, warnings);
    }

    private static ObservedQuantity QuantityOf(Observation observation, InitialState start)
    {
        var model = start.Model;
        var windows = ObservationReads.WrittenWindows(observation, model);
        return new ObservedQuantity(ObservationColumns.FamilyOf(observation), observation.Likelihood)
        {
            IsRunningTotal = observation.IsRunningTotal,
            OtherColumns = [.. observation.Columns.Select(each => new OtherColumn(each.Name, each.IsRunningTotal))],
            ReadsSpan = ObservationReads.HasIncidenceWithoutWindow(observation, model),
            ReadsGap = observation.Gap is not null || ObservationReads.HasIncidenceOverGap(observation, model),
            Windows = windows.ConvertAll(window => start.Evaluator().Evaluate(window)),
            ReadsCumulative = ObservationReads.HasCumulative(observation, model),
            ReadsOnlyIncidence = ObservationReads.HasOnlyIncidences(observation, model),
        };
    }
}
