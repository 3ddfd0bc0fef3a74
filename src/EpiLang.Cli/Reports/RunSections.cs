using EpiLang.Cli.Pictures;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Reports;

/// <summary>The parts of a report that run the model.</summary>
internal sealed class RunSections(EpiModel model, ModelOptions options, InitialState start)
{
    private const int MostParameters = 16,
        MostStrata = 20;
    private const double Change = 0.2;

    private CheckedModel Model => start.Model;

    /// <summary>Fixed, so that the same command gives the same page.</summary>
    public static ulong SeedOf(CheckedModel model) => (ulong?)model.Settings["seed"] ?? 1;

    public string Course()
    {
        var plan = Planner(_ => { });
        var figures = new List<Figure> { plan.Plan() };
        // Totals come first; then the infected, stratum by stratum.
        string[] stratified =
        [
            .. Model
                .Infected.Select(selection => selection.Symbol)
                .Distinct()
                .Where(symbol => symbol.Size is > 1 and <= MostStrata)
                .Select(symbol => symbol.Name),
        ];
        if (stratified.Length > 0 && plan.Study.RunCount == 1)
            figures.Add(Planner(run => run.Columns = stratified).Plan());
        var (peaks, final) = (plan.Run(Table.Peaks), plan.Run(Table.Final));
        return Html.Figures(figures)
            + Remarks(plan)
            + Html.Table(
                ["Quantity", "Peak", "Time of the peak", "At the end"],
                plan.Quantities.Select(quantity =>
                    new[]
                    {
                        quantity.Label,
                        Value(peaks, $"peak({quantity.Column})", 0),
                        Time(peaks, quantity, 0),
                        Value(final, quantity.Column, 0),
                    }.Select(Html.Text)
                )
            );
    }

    public string? Scenarios()
    {
        if (Model.Scenarios.Count == 0)
            return null;
        var plan = Planner(run => run.Scenario = "all");
        var (focus, peaks, final) = (Focus(plan), plan.Run(Table.Peaks), plan.Run(Table.Final));
        var ends = plan.Quantities.Take(8).ToList();
        return Html.Figures([plan.Plan()])
            + Remarks(plan)
            + Html.Table(
                [
                    "Scenario",
                    $"Peak {focus.Name}",
                    "Time of the peak",
                    .. ends.Select(quantity => $"Final {quantity.Name}"),
                ],
                plan.Study.Scenarios.Select(
                    (name, point) =>
                        (
                            (string[])
                                [
                                    Model.Scenarios.FirstOrDefault(each => each.Name == name)?.Description
                                        is { } meaning
                                        ? $"{name}: {meaning}"
                                        : name,
                                    Value(peaks, $"peak({focus.Column})", point),
                                    Time(peaks, focus, point),
                                    .. ends.Select(quantity => Value(final, quantity.Column, point)),
                                ]
                        ).Select(Html.Text)
                )
            );
    }

    public string? Influence()
    {
        var candidates = Model
            .Parameters.Where(parameter =>
                parameter.Dimensions.Count == 0 && !Model.CompileTimeParameters.Contains(parameter.Name)
            )
            .ToList();
        var varied = candidates.Where(parameter => ValueOf(parameter) != 0).Take(MostParameters).ToList();
        if (varied.Count == 0)
            return null;
        var all = Planner(_ => { });
        // The last compartment is usually where the epidemic adds up: the recovered, or the dead.
        var focus = Focus(all);
        var outcome = all.Quantities.FindLast(quantity => quantity.Symbol.Kind == SymbolKind.Compartment) ?? focus;
        var (figures, rows, remarks) = (new List<Figure>(), new List<string[]>(), "");
        foreach (var parameter in varied)
        {
            var plan = Planner(
                run => run.Columns = [.. new[] { focus.Request, outcome.Request }.Distinct()],
                parameter
            );
            var (peaks, final, figure) = (plan.Run(Table.Peaks), plan.Run(Table.Final), plan.Plan());
            string Three(RunResult result, string column) =>
                string.Join(" / ", Enumerable.Range(0, 3).Select(point => Value(result, column, point)));
            rows.Add([
                parameter.Name,
                string.Join(" / ", plan.Study.Axes[0].Values.Select(value => Wording.Number(value))),
                Three(peaks, $"peak({focus.Column})"),
                Three(final, outcome.Column),
            ]);
            figures.Add(
                figure with
                {
                    Panels =
                    [
                        .. figure
                            .Panels.Where(panel => panel.YLabel == focus.Name)
                            .Select(panel =>
                                panel with
                                {
                                    Title = parameter.Description is { } meaning
                                        ? $"{parameter.Name}: {meaning}"
                                        : parameter.Name,
                                }
                            ),
                    ],
                }
            );
            remarks += Remarks(plan);
        }
        string skipped =
            candidates.Count > varied.Count
                ? $" Left out{(varied.Count < MostParameters ? ", being 0" : "")}: {Wording.List(candidates.Except(varied).Select(parameter => parameter.Name))}."
                : "";
        return Html.Paragraph(
                $"Each parameter {Change * 100}% lower, as declared, and {Change * 100}% higher, with the others held.{skipped}"
            )
            + Html.Table(
                ["Parameter", "Values", $"Peak {focus.Name}", $"Final {outcome.Name}"],
                rows.Select(row => row.Select(Html.Text))
            )
            + Html.Figures(figures)
            + remarks;
    }

    private static Quantity Focus(FigurePlanner plan) =>
        plan.Quantities.FindAll(plan.IsInfected) is { Count: > 0 } infected
            ? infected.Find(quantity => quantity.Symbol.Name == "I") ?? infected[^1]
            : plan.Quantities[0];

    private static string Remarks(FigurePlanner plan) =>
        string.Concat((plan.Report?.Diagnostics ?? []).Take(3).Select(Report.Failure))
        + (
            plan.Study.RunsPerPoint > 1
                ? Html.Paragraph($"Numbers are medians of {Wording.Count(plan.Study.RunsPerPoint, "run")}.")
                : ""
        );

    private double ValueOf(Symbol parameter) => start.ValueOf(parameter.Value, start.Run.Y);

    private FigurePlanner Planner(Action<RunOptions> change, Symbol? varied = null)
    {
        var run = new RunOptions
        {
            Set = options.Set.Where(pair => pair.Key != varied?.Name).ToDictionary(),
            Scenario = options.Scenario,
            From = options.From,
            To = options.To,
            Cancellation = options.Cancellation,
            Table = Table.Series,
            Seed = SeedOf(Model),
        };
        if (varied is not null)
            run.Vary[varied.Name] =
            [
                .. new[] { 1 - Change, 1, 1 + Change }.Select(factor =>
                    factor == 1 ? ValueOf(varied) : Rounded(factor * ValueOf(varied), varied)
                ),
            ];
        change(run);
        return new FigurePlanner(model, run, new View(null, false));
    }

    // A stochastic run needs whole people, and a parameter that is a large whole number may well count them.
    private double Rounded(double value, Symbol parameter) =>
        Model.Settings.Method is { IsStochastic: true } && double.IsInteger(ValueOf(parameter)) && Math.Abs(value) >= 4
            ? Math.Round(value)
            : Rational.Parse(Wording.Number(value, 4)).ToDouble();

    private double Median(RunResult result, string column, int point)
    {
        int runs = Model.Settings.Method is { IsStochastic: true } ? (int)(Model.Settings["runs"] ?? 1) : 1;
        double[] values = [.. result[column].Skip(point * runs).Take(runs).Where(double.IsFinite).Order()];
        return values.Length == 0 ? double.NaN : (values[values.Length / 2] + values[(values.Length - 1) / 2]) / 2;
    }

    private string Value(RunResult result, string column, int point) =>
        Median(result, column, point) is var value && double.IsNaN(value) ? "failed" : Wording.Number(value, 4);

    private string Time(RunResult peaks, Quantity quantity, int point) =>
        Model.Settings.Origin is { } origin
        && Median(peaks, $"peak_time({quantity.Column})", point) is var t
        && double.IsFinite(t)
            ? RunSettings.DateText(origin, t)
            : Value(peaks, $"peak_time({quantity.Column})", point);
}
