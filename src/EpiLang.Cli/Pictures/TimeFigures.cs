using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Cli.Pictures;

/// <summary>Pictures of the course of runs.</summary>
internal sealed class TimeFigures(FigurePlanner plan)
{
    private const int MostMarks = 30,
        MostRunsDrawn = 60,
        MostLegendEntries = 10,
        Dwarfing = 50;

    private readonly RunSettings settings = plan.Settings;

    private bool IsStochastic => settings.Method.IsStochastic;

    private Stroke RunStroke => IsStochastic ? Stroke.Steps : Stroke.Line;

    public Figure Curves()
    {
        var (run, ode, marks) = (Series(), IsStochastic ? Ode() : null, Marks());
        var sizes = plan
            .Quantities.Distinct()
            .ToDictionary(quantity => quantity, quantity => run[quantity.Column].Max(Math.Abs));
        // What would lie flat on the axis beside the largest of its group gets a panel of its own.
        bool IsDwarfed(Quantity quantity) =>
            !plan.View.Log
            && sizes[quantity] > 0
            && sizes.Any(other => other.Key.Group == quantity.Group && other.Value > Dwarfing * sizes[quantity]);
        var panels = plan
            .Quantities.GroupBy(quantity => (quantity.Group, IsDwarfed(quantity)))
            .Select(group =>
                TimePanel(
                    group.Key.Group switch
                    {
                        "" => "Compartment size",
                        " " => "Value",
                        var name => name,
                    },
                    [
                        .. group.Select(quantity => new Series(
                            IsStochastic ? Stroke.Steps : quantity.Stroke,
                            quantity.Colour,
                            run["t"],
                            run[quantity.Column],
                            quantity.Label
                        )),
                        .. ode is null
                            ? []
                            : group.Select(quantity => new Series(
                                Stroke.Dashed,
                                quantity.Colour,
                                ode["t"],
                                ode[quantity.Column]
                            )),
                    ],
                    marks
                )
            );
        return new Figure(
            IsStochastic ? $"{plan.Title} ({settings.Method.Name}, seed {settings.Seed})" : plan.Title,
            [.. panels]
        )
        {
            Keys = Keys(marks, ode is not null),
        };
    }

    public Figure Comparison()
    {
        var (result, marks) = (Series(), Marks());
        var panels = plan.Quantities.Select(quantity =>
            TimePanel(quantity.Name, EachPoint(result, RunStroke, "t", quantity.Column), marks) with
            {
                Title = quantity.Label,
            }
        );
        return new Figure(plan.Title, [.. panels]) { Keys = Keys(marks, false) };
    }

    public Figure Bands()
    {
        var (stats, ode, marks) = (plan.Run(Table.Stats), IsStochastic ? Ode() : null, Marks());
        bool alone = plan.Study.PointCount == 1;
        Panel PanelOf(Quantity quantity)
        {
            List<Series> Of(RunResult result, Stroke stroke, string column) =>
                EachPoint(result, stroke, "t", column)
                    .ConvertAll(series =>
                        series with
                        {
                            Colour = alone ? quantity.Colour : series.Colour,
                            Label = stroke == Stroke.Line && !alone ? series.Label : null,
                        }
                    );
            var bands = Of(stats, Stroke.Band, $"q05({quantity.Column})")
                .Zip(Of(stats, Stroke.Band, $"q95({quantity.Column})"), (low, high) => low with { Upper = high.Y });
            var dashed = ode is null
                ? []
                : Of(ode, Stroke.Dashed, quantity.Column)
                    .ConvertAll(series => alone ? series with { Colour = Palette.Ink } : series);
            return TimePanel(
                quantity.Name,
                [.. bands, .. Of(stats, Stroke.Line, $"median({quantity.Column})"), .. dashed],
                marks
            ) with
            {
                Title = quantity.Label,
            };
        }
        return new Figure(
            $"{plan.Title} ({Wording.Count(plan.Study.RunsPerPoint, "run")})",
            [.. plan.Quantities.Select(PanelOf)]
        )
        {
            Keys =
            [
                Pictures.Series.Key(Stroke.Line, "median"),
                Pictures.Series.Key(Stroke.Band, "5% to 95% of runs"),
                .. Keys(marks, ode is not null),
            ],
        };
    }

    public Figure Phase()
    {
        var (x, y) = (plan.Quantities[0], plan.Quantities[1]);
        long runs = Math.Min(plan.Study.RunsPerPoint, 20);
        var result = Series(run => run.Runs = plan.Study.NumbersRuns ? runs : null);
        var paths = EachPoint(result, Stroke.Line, x.Column, y.Column, runs)
            .ConvertAll(path => plan.Study.PointCount == 1 ? path with { Colour = y.Colour, Label = null } : path);
        var ode =
            IsStochastic && Ode() is { } solved
                ? EachPoint(solved, Stroke.Dashed, x.Column, y.Column)
                    .ConvertAll(path => path with { Colour = Palette.Ink, Label = null })
                : [];
        var starts = paths.Select(path => new Series(Stroke.Points, path.Colour, path.X[..1], path.Y[..1]));
        return new Figure(
            plan.Title,
            [new Panel(x.Label, y.Label, [.. paths, .. ode, .. starts]) { LogY = plan.View.Log }]
        )
        {
            Keys = [Pictures.Series.Key(Stroke.Points, "start"), .. Keys([], ode.Count > 0)],
        };
    }

    private static List<Series> Keys(List<double> marks, bool hasOde) =>
        [
            .. hasOde ? [Pictures.Series.Key(Stroke.Dashed, "ODE")] : Array.Empty<Series>(),
            .. marks.Count > 0 ? [Pictures.Series.Key(Stroke.Mark, "intervention")] : Array.Empty<Series>(),
        ];

    private Panel TimePanel(string yLabel, IReadOnlyList<Series> series, List<double> marks) =>
        new(settings.Origin is null ? "Time" : "Date", yLabel, series)
        {
            Origin = settings.Origin,
            LogY = plan.View.Log,
            Marks = marks,
        };

    // Rows do not change these methods' steps, so a finer grid draws the same solution more smoothly.
    private RunResult Series(Action<RunOptions>? change = null) => plan.Run(Table.Series, run =>
        {
            bool sinceLastRow = plan.Quantities.Exists(quantity => (quantity.Symbol.Depends & Depends.Incidence) != 0);
            double rows =
                plan.Study.PointCount > 1000 ? 100
                : IsStochastic || settings.Span > 1000 ? 2000
                : 600;
            if (
                !sinceLastRow
                && settings.Span > 0
                && (settings.Method.IsAdaptive || settings.Method == Method.Gillespie)
            )
                run.Every = settings.Span / rows;
            change?.Invoke(run);
        });

    private RunResult? Ode()
    {
        try
        {
            return plan.Study.Draws.Count > 1
                ? null
                : plan.Run(Table.Series, run => (run.Method, run.Runs, run.Dt) = (Method.Auto, null, null));
        }
        catch (EpiLangException)
        {
            // The jump process may run where its ODE does not; the picture then shows it alone.
            return null;
        }
    }

    private List<Series> EachPoint(RunResult result, Stroke stroke, string xColumn, string yColumn, long runsEach = 1)
    {
        var (x, y, points) = (result[xColumn], result[yColumn], plan.Study.PointCount);
        int rows = (int)(x.Length / points / runsEach),
            drawn = (int)Math.Min(points, MostRunsDrawn);
        var series = new List<Series>();
        for (int k = 0; k < drawn; k++)
        {
            long point = drawn == 1 ? 0 : k * (points - 1) / (drawn - 1);
            var (name, colour) = plan.Point(point);
            // Scenarios often share part of their course; the earlier ones are drawn wider, so that they still show.
            float weight = plan.Study.Scenarios.Count > 1 && drawn > 1 ? 1.9f - 1.3f * k / (drawn - 1) : 1;
            bool named =
                drawn <= MostLegendEntries || k == drawn - 1 || (k % (drawn / 5) == 0 && k + drawn / 5 <= drawn);
            for (int run = 0, first = (int)(point * runsEach * rows); run < runsEach; run++, first += rows)
                series.Add(
                    new(stroke, colour, x[first..(first + rows)], y[first..(first + rows)], named ? name : null)
                    {
                        Weight = weight,
                    }
                );
        }
        return series;
    }

    /// <summary>The times of the breakpoints and events that all the runs share, if they are few enough to mark.</summary>
    private List<double> Marks()
    {
        var study = plan.Study;
        HashSet<double> Of(long run)
        {
            var times = new HashSet<double>();
            var simulation = new Simulation(
                study.VariantOf(run).Model,
                settings with
                {
                    Table = Table.Final,
                    EveryEvent = false,
                }
            )
            {
                OnIntervention = t => times.Add(t),
            };
            simulation.Start(study.SetupOf(run), new RowTarget((_, _) => { }));
            simulation.Finish();
            return times;
        }
        if (study.FirstVariant.Model is { Events.All.Count: 0, Breakpoints: { Roots: null, Changes: null } })
            return [];
        try
        {
            var shared = new[] { 0, study.RunCount / 2, study.RunCount - 1 }
                .Distinct()
                .Select(Of)
                .Aggregate((a, b) => [.. a.Intersect(b)]);
            return shared.Count <= MostMarks ? [.. shared] : [];
        }
        catch (EpiLangException)
        {
            // That run's failure is reported with the table.
            return [];
        }
    }
}
