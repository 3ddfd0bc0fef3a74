using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Cli.Pictures;

/// <summary>Picks the picture that suits a run, and runs the model for just what that picture needs.</summary>
internal sealed class FigurePlanner
{
    private const int MostPanels = 12,
        MostCurves = 24;

    private readonly EpiModel model;
    private readonly RunOptions options;

    public FigurePlanner(EpiModel model, RunOptions options, View view)
    {
        var plan = StudyPlanner.Plan(model.Shapes, options);
        (this.model, this.options, View, Study, Model) = (
            model,
            options.With(run => run.Seed = plan.Study.Settings.Seed),
            view,
            plan.Study,
            plan.Model
        );
        if (view.Phase is { Count: not 2 })
            throw InputErrors.BadOption("--phase takes two quantities", "write it as in --phase S,I");
        var all = Quantity.Choose(
            Model,
            view.Phase?.Select(name =>
                    NameSelector.Column(Model, name).Selection.Indices.Length > 0 ? $"sum({name})" : name
                )
                .ToList()
                ?? options.Columns,
            new Palette(Model)
        );
        Quantities = [.. all.Take(Study.RunCount == 1 ? MostCurves : MostPanels)];
        Title =
            (
                Model.Description is { } description
                    ? description.StartsWith(Model.Name, StringComparison.Ordinal)
                        ? description
                        : $"{Model.Name}: {description}"
                    : Model.Name
            )
            + (Study.OnlyScenario is { } scenario ? $" (scenario {scenario})" : "")
            + (all.Count > Quantities.Count ? $" (the first {Quantities.Count} of {all.Count} quantities)" : "");
    }

    public Study Study { get; }

    public CheckedModel Model { get; }

    public View View { get; }

    public List<Quantity> Quantities { get; }

    public string Title { get; }

    /// <summary>What the first of the runs had to say.</summary>
    public RunReport? Report { get; private set; }

    public RunSettings Settings => Study.Settings;

    public Figure Plan() =>
        View.Phase is not null ? new TimeFigures(this).Phase()
        : Study.Axes.Count == 2 && Study.Scenarios.Count == 0 && Study.Axes.All(axis => axis.Values.Count > 1)
            ? new OutcomeFigures(this).HeatMaps()
        : Settings.Table is Table.Final or Table.Peaks && Study.RunCount > 1 ? new OutcomeFigures(this).Outcomes()
        : Study.RunsPerPoint > 1 ? new TimeFigures(this).Bands()
        : Study.PointCount > 1 ? new TimeFigures(this).Comparison()
        : new TimeFigures(this).Curves();

    public RunResult Run(Table table, Action<RunOptions>? change = null)
    {
        var result = model.Run(
            options.With(run =>
            {
                (run.Table, run.EveryEvent, run.Every, run.Columns) = (
                    table,
                    false,
                    Settings.Every,
                    [.. Quantities.Select(quantity => quantity.Request).Distinct()]
                );
                change?.Invoke(run);
            })
        );
        Report ??= result;
        return result;
    }

    public bool IsInfected(Quantity quantity) => Model.Infected.Any(selection => selection.Symbol == quantity.Symbol);

    /// <summary>The name and colour of a scenario or a point of the sweep.</summary>
    public (string Name, int Colour) Point(long point)
    {
        string name = Study.Name(point * Study.RunsPerPoint, digits: 5).Replace(", run 1", "").Replace("scenario ", "");
        return (
            name,
            Study.Axes.Count == 0 || (Study.Scenarios.Count > 0 && Study.PointCount <= 9)
                ? Palette.Case((int)point)
                : Palette.Graded(point / (Study.PointCount - 1.0))
        );
    }
}
