using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Cli.Pictures;

/// <summary>Pictures of one number from each run: its final value, or its peak.</summary>
internal sealed class OutcomeFigures(FigurePlanner plan)
{
    private const int MostHistograms = 6,
        Bins = 40,
        MostCategories = 30;

    private readonly Study study = plan.Study;
    private readonly Dictionary<Table, RunResult> results = [];

    private string Title =>
        study.RunsPerPoint > 1 ? $"{plan.Title} ({Wording.Count(study.RunsPerPoint, "run")})" : plan.Title;

    public Figure HeatMaps()
    {
        var (down, across) = (study.Axes[0], study.Axes[1]);
        Panel PanelOf(Quantity quantity)
        {
            var (name, runs) = Outcome(quantity);
            var values = new double[across.Values.Count, down.Values.Count];
            for (int point = 0; point < runs.Length; point++)
                values[point % across.Values.Count, point / across.Values.Count] = Mean(runs[point]);
            return new Panel(down.Heading, across.Heading, [])
            {
                Title = MeanOf(name),
                LogY = plan.View.Log,
                Heat = new HeatMap([.. down.Values], [.. across.Values], values),
            };
        }
        return new Figure(Title, [.. plan.Quantities.Select(PanelOf)]);
    }

    public Figure Outcomes()
    {
        if (study.RunsPerPoint == 1 || study.PointCount > MostHistograms)
            return new(
                Title,
                [
                    .. plan.Quantities.Select(quantity =>
                        study.Axes.Count > 0 ? AgainstLastAxis(quantity) : Bars(quantity)
                    ),
                ]
            );
        // What is the same in every run has no histogram worth a panel.
        var varying = plan.Quantities.FindAll(quantity =>
            Outcome(quantity).Runs.SelectMany(runs => runs).Distinct().Skip(1).Any()
        );
        return new(Title, [.. (varying.Count > 0 ? varying : plan.Quantities).Select(Histogram)]);
    }

    private static double Mean(double[] values) => values.Length == 0 ? double.NaN : values.Average();

    private string MeanOf(string name) =>
        study.RunsPerPoint > 1 ? $"Mean {char.ToLowerInvariant(name[0])}{name[1..]}" : name;

    /// <summary>For each point, its runs' values. Unless the table says which, an infection is judged by its peak, and the rest by their end.</summary>
    private (string Name, double[][] Runs) Outcome(Quantity quantity)
    {
        var table =
            plan.Settings.Table is Table.Final or Table.Peaks ? plan.Settings.Table
            : plan.IsInfected(quantity) ? Table.Peaks
            : Table.Final;
        if (!results.TryGetValue(table, out var result))
            results[table] = result = plan.Run(table);
        double[] values = result[table == Table.Peaks ? $"peak({quantity.Column})" : quantity.Column];
        return (
            $"{(table == Table.Peaks ? "Peak" : "Final")} {quantity.Name}",
            [.. values.Chunk((int)study.RunsPerPoint).Select(runs => Array.FindAll(runs, double.IsFinite))]
        );
    }

    private Panel Histogram(Quantity quantity)
    {
        var (name, points) = Outcome(quantity);
        double[] all = [.. points.SelectMany(runs => runs).DefaultIfEmpty()];
        double low = all.Min(),
            width = all.Max() > low ? (all.Max() - low) / Bins : 1;
        // Bins of whole numbers must all hold the same number of them.
        if (Array.TrueForAll(all, double.IsInteger))
            (low, width) = (low - 0.5, Math.Ceiling(width));
        int count = Math.Max(1, (int)Math.Ceiling((all.Max() - low) / width));
        Series Of(double[] runs, int point)
        {
            var heights = new double[count];
            foreach (double value in runs)
                heights[Math.Min((int)((value - low) / width), count - 1)]++;
            double[] centres = [.. Enumerable.Range(0, count).Select(bin => low + (bin + 0.5) * width)];
            return points.Length == 1
                ? new(Stroke.Bars, quantity.Colour, centres, heights)
                : new(Stroke.Bars, plan.Point(point).Colour, centres, heights, plan.Point(point).Name);
        }
        return new Panel(name, "Runs", [.. points.Select(Of)]) { Title = quantity.Label, LogY = plan.View.Log };
    }

    private Panel AgainstLastAxis(Quantity quantity)
    {
        var ((name, points), axis) = (Outcome(quantity), study.Axes[^1]);
        double[][] lines = [.. points.Select(Mean).Chunk(axis.Values.Count).Take(MostCategories)];
        Series Of(double[] means, int line)
        {
            double[] x = [.. axis.Values];
            Array.Sort(x, means);
            string others = plan.Point((long)line * x.Length).Name;
            return new(
                x.Length <= 40 ? Stroke.LineAndPoints : Stroke.Line,
                lines.Length == 1 ? quantity.Colour : Palette.Case(line),
                x,
                means,
                lines.Length == 1 ? null : others[..others.LastIndexOf(", ", StringComparison.Ordinal)]
            );
        }
        return new Panel(axis.Heading, MeanOf(name), [.. lines.Select(Of)])
        {
            Title = quantity.Label,
            LogY = plan.View.Log,
        };
    }

    private Panel Bars(Quantity quantity)
    {
        var (name, points) = Outcome(quantity);
        return new Panel(
            "Scenario",
            MeanOf(name),
            [
                .. points.Select(
                    (runs, point) =>
                        new Series(Stroke.Bars, Palette.Case(point), [point], [Mean(runs)], study.Scenarios[point])
                ),
            ]
        )
        {
            Title = quantity.Label,
            LogY = plan.View.Log,
            Categories = study.Scenarios,
        };
    }
}
