using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// The peaks or final values of many runs: histograms for a few ensembles, a curve against the values of a sweep,
/// or a bar for each scenario.
/// </summary>
internal sealed class OutcomeFigure(RunPlot plot) : IRunFigure
{
    /// <summary>
    /// More histograms than this in one panel cannot be told apart, so their means are drawn instead.
    /// </summary>
    private const int MaxHistograms = 6;
    private const int BinCount = 40;
    private const int MaxCurves = 30;
    private const int MaxValuesMarked = 40;

    private readonly StudyOutline study = plot.Outline;
    private readonly Outcomes outcomes = new(plot);

    public Figure Draw()
    {
        if (study.RunsPerPoint > 1 && study.PointCount <= MaxHistograms)
        {
            // What is the same in every run has no histogram worth a panel.
            var varying = plot.Quantities.FindAll(Varies);
            return FigureOf(varying.Count > 0 ? varying : plot.Quantities, Histograms);
        }
        return FigureOf(plot.Quantities, study.Axes.Count > 0 ? MeansAgainstLastAxis : BarsOfScenarios);
    }

    private Figure FigureOf(List<Quantity> quantities, Func<Quantity, Panel> createPanel)
    {
        Panel TitledPanel(Quantity quantity) =>
            createPanel(quantity) with
            {
                Title = quantity.Label,
                IsLogY = plot.Options.IsLogarithmic,
            };

        return new Figure(plot.TitleWithRuns, quantities.ConvertAll(TitledPanel));
    }

    private bool Varies(Quantity quantity) =>
        outcomes.ByPoint(quantity).SelectMany(runs => runs).Distinct().Count() > 1;

    private Panel Histograms(Quantity quantity)
    {
        double[][] byPoint = outcomes.ByPoint(quantity);
        var bins = Bins.Covering([.. byPoint.SelectMany(runs => runs).DefaultIfEmpty()]);

        Series Histogram(double[] runs, int point) =>
            byPoint.Length == 1
                ? new Series(Stroke.Bars, quantity.Colour, bins.Centres(), bins.Tally(runs))
                : new Series(
                    Stroke.Bars,
                    plot.PointColour(point),
                    bins.Centres(),
                    bins.Tally(runs),
                    plot.PointName(point)
                );

        return new Panel(outcomes.NameOf(quantity), "Runs", [.. byPoint.Select(Histogram)]);
    }

    /// <summary>A curve along the last axis for each scenario, and for each value of the other axes.</summary>
    private Panel MeansAgainstLastAxis(Quantity quantity)
    {
        var axis = study.Axes[^1];
        double[][] meansByCurve = [.. outcomes.MeansByPoint(quantity).Chunk(axis.Values.Count).Take(MaxCurves)];
        var stroke = axis.Values.Count <= MaxValuesMarked ? Stroke.LineAndPoints : Stroke.Line;

        Series Curve(double[] means, int curve)
        {
            double[] x = [.. axis.Values];
            Array.Sort(x, means);
            if (meansByCurve.Length == 1)
                return new Series(stroke, quantity.Colour, x, means);

            var otherKeys = plot.DescribePoint((long)curve * x.Length).SkipLast(1);
            return new Series(stroke, Palette.CaseColour(curve), x, means, string.Join(", ", otherKeys));
        }

        return new Panel(axis.Heading, outcomes.NameOfMean(quantity), [.. meansByCurve.Select(Curve)]);
    }

    private Panel BarsOfScenarios(Quantity quantity)
    {
        Series Bar(double mean, int point) =>
            new(Stroke.Bars, Palette.CaseColour(point), [point], [mean], study.Scenarios[point]);

        Series[] bars = [.. outcomes.MeansByPoint(quantity).Select(Bar)];
        return new Panel("Scenario", outcomes.NameOfMean(quantity), bars) { Categories = study.Scenarios };
    }

    /// <summary>Bins of equal width, from Start on.</summary>
    private sealed record Bins(double Start, double Width, int Count)
    {
        public static Bins Covering(double[] values)
        {
            double start = values.Min();
            double end = values.Max();
            double width = end > start ? (end - start) / BinCount : 1;

            // Each bin must hold equally many whole numbers, or the bars would show a pattern that is not there.
            if (Array.TrueForAll(values, double.IsInteger))
            {
                start -= 0.5;
                width = Math.Ceiling(width);
            }
            return new Bins(start, width, Count: Math.Max(1, (int)Math.Ceiling((end - start) / width)));
        }

        public double[] Centres() => [.. Enumerable.Range(0, Count).Select(bin => Start + (bin + 0.5) * Width)];

        public double[] Tally(double[] values)
        {
            var counts = new double[Count];
            foreach (double value in values)
                counts[Math.Min((int)((value - Start) / Width), Count - 1)]++;
            return counts;
        }
    }
}
