using EpiLang.Cli.Pictures;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Tables.Writing;
using Spectre.Console;

namespace EpiLang.Cli.Terminals;

/// <summary>What 'run' shows to a person: a small chart with peaks and final values, or the start of a table.</summary>
internal sealed class RunView(FigurePlanner plan)
{
    private const int MostRows = 30,
        MostColumns = 9,
        MostPointsCharted = 12;

    public static RunReport Show(EpiModel model, RunOptions options, View view, Terminal terminal, ProgressBar progress)
    {
        var plan = new FigurePlanner(model, options, view);
        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = terminal.Width is null ? AnsiSupport.Detect : AnsiSupport.No,
            }
        );
        if (terminal.Width is null)
            (console.Profile.Capabilities.Ansi, console.Profile.Capabilities.ColorSystem) = (
                AnsiConsole.Profile.Capabilities.Ansi,
                AnsiConsole.Profile.Capabilities.ColorSystem
            );
        console.Profile.Width = Math.Max(40, terminal.Width ?? AnsiConsole.Profile.Width);
        console.MarkupLine($"[bold]{Markup.Escape(Printable(plan.Title))}[/]\n");

        bool charts =
            plan.Settings is { Table: Table.Series, EveryEvent: false }
            && plan.Study is { PointCount: <= MostPointsCharted, Axes.Count: < 2 };
        var report = charts ? new RunView(plan).Summarise(console) : Preview(plan.Study, options, console);
        console.MarkupLine("\n[dim]Add --out FILE.csv for all the numbers, or --plot FILE.png for a picture.[/]");
        progress.Dispose();
        terminal.Print(text.ToString());
        return report;
    }

    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    private static Spectre.Console.Table NewTable(IEnumerable<string> headings)
    {
        var table = new Spectre.Console.Table { Border = TableBorder.None };
        foreach (var (index, heading) in headings.Index())
            table.AddColumn(
                new TableColumn($"[dim]{Markup.Escape(heading)}[/]")
                {
                    Alignment = index == 0 ? Justify.Left : Justify.Right,
                    Padding = new Padding(0, 0, 3, 0),
                }
            );
        return table;
    }

    private static RunResult Preview(Study study, RunOptions options, IAnsiConsole console)
    {
        var head = new HeadSink(study.Schema);
        var result = new RunResult(
            study.Schema,
            head.Rows,
            StudyRunner.Run(study, study.Feeding(head), options.Execution)
        );
        var columns = study.Schema.Columns.Take(MostColumns).ToList();
        var cells = columns.ConvertAll(column =>
            column.Kind == ColumnKind.Number
                ? Array.ConvertAll(result[column.Name], value => double.IsNaN(value) ? "" : Wording.Number(value))
                : result.Text(column.Name)
        );
        var table = NewTable(columns.Select(column => column.Name));
        for (int row = 0; row < result.RowCount; row++)
            table.AddRow([.. cells.Select(column => Markup.Escape(column[row]))]);
        console.Write(table);
        if (head.Seen > result.RowCount || columns.Count < study.Schema.Width)
            console.WriteLine(
                $"... of {Wording.Count(head.Seen, "row")} and {Wording.Count(study.Schema.Width, "column")}"
            );
        return result;
    }

    private RunReport Summarise(IAnsiConsole console)
    {
        var (figure, study) = (plan.Plan(), plan.Study);
        int focus = Math.Max(0, plan.Quantities.FindLastIndex(plan.IsInfected));
        var panel =
            plan.View.Phase is not null || study.RunCount == 1 ? figure.Panels[0]
            : study.PointCount > 1 ? figure.Panels[focus]
            : figure.Panels[0] with
            {
                Series =
                [
                    .. figure
                        .Panels.Where((_, q) => plan.Quantities[q].Group == plan.Quantities[0].Group)
                        .SelectMany(each => each.Series.Where(series => series.Stroke == Stroke.Line)),
                ],
            };
        if (plan.View.Phase is not null)
            console.WriteLine($"{panel.YLabel} against {panel.XLabel}");
        else if (study.RunCount > 1)
            console.WriteLine(
                study.RunsPerPoint > 1
                    ? $"Medians of {Wording.Count(study.RunsPerPoint, "run")}{(study.PointCount > 1 ? $": {panel.YLabel}" : "")}"
                    : panel.YLabel
            );
        // A single run may have its compartments on two scales.
        var panels = study.RunCount == 1 ? figure.Panels.Where(each => each.YLabel == panel.YLabel) : [panel];
        foreach (var each in panels)
            console.MarkupLine(new TextChart(each, console.Profile.Width).ToString());

        var (peaks, final) = (plan.Run(Table.Peaks), plan.Run(Table.Final));
        string Cell(RunResult result, string column, int point, bool isTime = false)
        {
            var sketch = new QuantileSketch();
            foreach (
                double value in result[column]
                    .Skip((int)(point * study.RunsPerPoint))
                    .Take((int)study.RunsPerPoint)
                    .Where(double.IsFinite)
            )
                sketch.Add(value);
            double[] spread = sketch.Quantiles([0.5, 0.05, 0.95]);
            string Text(double value) =>
                double.IsNaN(value) ? "failed"
                : isTime && plan.Settings.Origin is { } origin ? RunSettings.DateText(origin, value)
                : Wording.Number(value, study.RunsPerPoint > 1 || isTime ? 4 : 6);
            return study.RunsPerPoint > 1 && !isTime
                ? $"{Text(spread[0])} ({Text(spread[1])} to {Text(spread[2])})"
                : Text(spread[0]);
        }
        var shown = study.PointCount > 1 ? [plan.Quantities[focus]] : plan.Quantities;
        var others = study.PointCount > 1 ? plan.Quantities.TakeLast(study.RunsPerPoint > 1 ? 1 : 4).ToList() : null;
        string of = others is null ? "" : $" {shown[0].Name}";
        var table = NewTable([
            "",
            $"peak{of}",
            plan.Settings.Origin is null ? "at t" : "on",
            .. others?.Select(quantity => $"final {quantity.Name}") ?? ["final"],
        ]);
        for (int point = 0; point < study.PointCount; point++)
        {
            foreach (var quantity in shown)
            {
                var (name, colour) = others is null
                    ? (Wording.Shorten(quantity.Label, 36), quantity.Colour)
                    : plan.Point(point);
                table.AddRow([
                    TextChart.Coloured("■ " + Printable(name), colour),
                    Cell(peaks, $"peak({quantity.Column})", point),
                    Cell(peaks, $"peak_time({quantity.Column})", point, isTime: true),
                    .. (others ?? [quantity]).Select(each => Cell(final, each.Column, point)),
                ]);
            }
        }
        console.Write(table);
        if (study.RunsPerPoint > 1)
            console.WriteLine("In brackets: from 5% to 95% of the runs.");
        return plan.Report ?? final;
    }

    private sealed class HeadSink(Schema schema) : ITableSink
    {
        public RowBlock Rows { get; } = new(schema.Width);

        public long Seen { get; private set; }

        public void Write(RowBlock block)
        {
            for (int r = 0; r < block.Count && Rows.Count < MostRows; r++)
                block[r].CopyTo(Rows.Append());
            Seen += block.Count;
        }
    }
}
