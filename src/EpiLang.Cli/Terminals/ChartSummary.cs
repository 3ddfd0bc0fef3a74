using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Runs;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;
using Spectre.Console;
using Panel = EpiLang.Cli.Pictures.Figures.Panel;

namespace EpiLang.Cli.Terminals;

/// <summary>A study's course as a chart in text, with a table of peaks and final values under it.</summary>
internal sealed class ChartSummary
{
    private const int MaxLabelLength = 36;

    // An ensemble's numbers come with their spread, so fewer digits and fewer columns fit.
    private const int DigitsOfRun = 6;
    private const int DigitsOfEnsemble = 4;
    private const int FinalColumnsOfRuns = 4;
    private const int FinalColumnsOfEnsembles = 1;

    private readonly RunPlot plot;
    private readonly StudyOutline study;
    private readonly PeaksAndEnds numbers;

    /// <summary>
    /// The position of the quantity on which points are compared: the last infected one, or else the first.
    /// </summary>
    private readonly int focus;

    /// <summary>Asks the study for the views that the chart and the table need.</summary>
    public ChartSummary(RunPlot plot)
    {
        this.plot = plot;
        study = plot.Outline;
        plot.RequestFigure();
        numbers = new PeaksAndEnds(plot);
        focus = Math.Max(0, plot.Quantities.FindLastIndex(quantity => quantity.Family.IsInfected));
    }

    private bool IsEnsemble => study.RunsPerPoint > 1;

    private string PeakTimeHeading => study.Origin is null ? "at t" : "on";

    public void Write(IAnsiConsole console)
    {
        var panels = ChoosePanels(plot.DrawFigure());
        if (Caption(panels[0]) is { } caption)
            console.WriteLine(caption);
        foreach (var panel in panels)
            console.MarkupLine(new TextChart(panel, console.Profile.Width).ToString());

        console.Write(study.PointCount > 1 ? TableOfPoints() : TableOfQuantities());
        if (IsEnsemble)
            console.WriteLine("In brackets: from 5% to 95% of the runs.");
    }

    private List<Panel> ChoosePanels(Figure figure)
    {
        var first = figure.Panels[0];
        if (plot.Options.Phase is not null)
            return [first];

        // A single run may have its compartments on two scales.
        if (study.RunCount == 1)
            return [.. figure.Panels.Where(panel => panel.YLabel == first.YLabel)];
        if (study.PointCount > 1)
            return [figure.Panels[focus]];

        // An ensemble has a panel for each quantity. The medians of those in the same units go into one chart.
        var inSameUnits = figure.Panels.Where(
            (_, index) => plot.Quantities[index].AxisLabel == plot.Quantities[0].AxisLabel
        );
        var medians = inSameUnits.SelectMany(panel => panel.Series).Where(series => series.Stroke == Stroke.Line);
        return [first with { Series = [.. medians] }];
    }

    private string? Caption(Panel panel)
    {
        if (plot.Options.Phase is not null)
            return $"{panel.YLabel} against {panel.XLabel}";
        if (!IsEnsemble)
            return study.PointCount > 1 ? panel.YLabel : null;

        string medians = $"Medians of {Wording.Count(study.RunsPerPoint, "run")}";
        return study.PointCount > 1 ? $"{medians}: {panel.YLabel}" : medians;
    }

    private Spectre.Console.Table TableOfQuantities()
    {
        var table = ConsoleLayout.CreateTable(["", "peak", PeakTimeHeading, "final"]);
        foreach (var quantity in plot.Quantities)
        {
            string name = Key(Wording.Shorten(quantity.Label, MaxLabelLength), quantity.Colour);
            table.AddRow([name, .. PeakCells(quantity, point: 0), Cell(numbers.Final(quantity, point: 0))]);
        }
        return table;
    }

    private Spectre.Console.Table TableOfPoints()
    {
        var compared = plot.Quantities[focus];
        var finals = plot.Quantities.TakeLast(IsEnsemble ? FinalColumnsOfEnsembles : FinalColumnsOfRuns).ToList();
        var finalHeadings = finals.Select(quantity => $"final {quantity.Name}");

        var table = ConsoleLayout.CreateTable(["", $"peak {compared.Name}", PeakTimeHeading, .. finalHeadings]);
        for (int point = 0; point < study.PointCount; point++)
        {
            string name = Key(plot.PointName(point), plot.PointColour(point));
            var finalCells = finals.ConvertAll(quantity => Cell(numbers.Final(quantity, point)));
            table.AddRow([name, .. PeakCells(compared, point), .. finalCells]);
        }
        return table;
    }

    /// <summary>A name in the colour of its curve, so that the table is the chart's legend too.</summary>
    private static string Key(string name, int colour) =>
        TextChart.ColouredMarkup("■ " + ConsoleLayout.Printable(name), colour);

    private string[] PeakCells(Quantity quantity, int point) =>
        [Cell(numbers.Peak(quantity, point)), numbers.PeakTimeText(quantity, point)];

    private string Cell(Spread spread)
    {
        if (!IsEnsemble)
            return PeaksAndEnds.Text(spread.Median, DigitsOfRun);

        static string Text(double value) => PeaksAndEnds.Text(value, DigitsOfEnsemble);
        return $"{Text(spread.Median)} ({Text(spread.Low)} to {Text(spread.High)})";
    }
}
