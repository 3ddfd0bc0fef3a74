using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Data;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Turns a model, a table and options into the problem that the runtime solves.</summary>
internal sealed class FitPlanner
{
    private const int MinDraws = 10;
    private const int MaxDraws = 10_000_000;

    // The solver's error is noise in the objective, and finite differences magnify it.
    private const double RtolWithSensitivities = 1e-9;
    private const double RtolWithDifferences = 1e-11;

    private readonly InitialState start;
    private readonly FitOptions options;
    private readonly List<Diagnostic> warnings = [];

    private FitPlanner(InitialState start, FitOptions options)
    {
        this.start = start;
        this.options = options;
    }

    private CheckedModel Model => start.Model;

    public static FitPlan Plan(InitialState start, string dataPath, FitOptions options)
    {
        var planner = new FitPlanner(start, options);
        return planner.Plan(dataPath);
    }

    private FitPlan Plan(string dataPath)
    {
        CheckHasEstimates();
        var estimated = EstimatedElement.AllOf(Model);
        WarnOfGuessesOutsideBounds(estimated);
        CheckDrawCount();

        var data = FitData.Read(start, dataPath, options, warnings);
        var compiled = FitCompiler.Compile(start.Shape);
        WarnOfFiniteDifferences(compiled);
        WarnOfDataPastEnd(data);

        var problem = ProblemOf(compiled, estimated, data, dataPath);
        if (compiled.Jumps is not null)
            problem = problem with { Jumps = compiled.Jumps, Plain = LargeStack.Lazy(PlanPlain) };
        return new FitPlan(problem, data.Summary, warnings);

        FitProblem PlanPlain() => ProblemOf(FitCompiler.CompilePlain(start.Shape), estimated, data, dataPath);
    }

    public static Diagnostic WarningOfDifferences(string obstacle) =>
        InputErrors.FitWarning(
            $"Gradients are central differences of tight solutions, not sensitivities, because {obstacle}."
        );

    private FitProblem ProblemOf(
        FitCompilation compiled,
        List<EstimatedElement> estimated,
        ObservedData data,
        string dataPath
    )
    {
        var memory = compiled.Compilation.Memory;
        return new FitProblem(
            compiled.Compilation.Compiled,
            SettingsFor(data, compiled),
            FitSetup.Create(start, options, compiled),
            estimated.ConvertAll(element => element.ToFreeParameter(start.ValueOf(element.Reference), memory)),
            ObservationColumns.Locate(compiled, data),
            compiled.HasSensitivities,
            dataPath
        )
        {
            SensitivityStates = [.. compiled.Sensitivities.SelectMany(each => each.LayoutIn(memory).Sensitivities)],
        };
    }

    private void CheckHasEstimates()
    {
        var place = new Place(Model.Source.Path);
        if (Model.Estimates.Count == 0)
        {
            const string remedy = "add a line such as: estimate beta in 0..10";
            throw RunErrors.UnsuitedMethod(place, "the model does not say what to estimate", remedy);
        }
    }

    private void WarnOfGuessesOutsideBounds(List<EstimatedElement> estimated)
    {
        foreach (var element in estimated)
        {
            double guess = start.ValueOf(element.Reference);
            if (guess < element.Declaration.Lower || guess > element.Declaration.Upper)
            {
                string text = EstimateText.Of(guess, element.Declaration.Origin);
                Warn(
                    $"The first guess of {element.Name}, {text}, is outside its bounds; the search starts inside them."
                );
            }
        }
    }

    private void CheckDrawCount()
    {
        if (options.Sample is not (< MinDraws or > MaxDraws))
            return;

        throw InputErrors.BadOption($"--sample is {options.Sample}", "give from 10 to 10,000,000 draws for each chain");
    }

    private void WarnOfFiniteDifferences(FitCompilation compiled)
    {
        if (compiled.Obstacle is { } obstacle)
            warnings.Add(WarningOfDifferences(obstacle));
    }

    private void WarnOfDataPastEnd(ObservedData data)
    {
        bool usesDeclaredEnd = Model.Settings.To is not null && options.To is null;
        double lastTime = data.Times[^1];
        if (usesDeclaredEnd && lastTime > start.Settings.To)
        {
            Warn(
                $"The data go on past the model's end, to {start.Settings.DescribeTime(lastTime)}, and all are fitted. "
                    + $"To fit a period, add --where {data.TimeName}=FIRST..LAST."
            );
        }
    }

    /// <summary>A run gives a row at each time that has data, and ends at the last of them.</summary>
    private RunSettings SettingsFor(ObservedData data, FitCompilation compiled)
    {
        double loosestRtol = compiled.HasSensitivities ? RtolWithSensitivities : RtolWithDifferences;
        return start.Settings with
        {
            Method = compiled.Method,
            Table = Table.Series,
            Times = data.Times,
            To = data.Times[^1],
            Rtol = Math.Min(start.Settings.Rtol, loosestRtol),
        };
    }

    private void Warn(string message) => warnings.Add(InputErrors.FitWarning(message));
}

/// <summary>A problem that is ready to solve, a line on its data, and the warnings that arose in planning it.</summary>
internal sealed record FitPlan(FitProblem Problem, string DataSummary, IReadOnlyList<Diagnostic> Warnings);
