using EpiLang.Cli.Pictures.Runs;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Reports;

/// <summary>All the scenarios side by side: their curves, and a row of peak and final values for each.</summary>
internal static class ScenarioSection
{
    private const int MaxFinalColumns = 8;

    public static string? Write(ReportStudies studies)
    {
        if (!studies.Model.HasScenarios)
            return null;

        var options = studies.NewOptions();
        options.Scenario = ModelOutline.AllScenarios;
        var plot = studies.Plan(options);
        plot.RequestFigure();
        var numbers = new PeaksAndEnds(plot);

        var report = plot.Study.RunForViews();

        string figure = ReportHtml.Figures([plot.DrawFigure()]);
        return figure + ReportStudies.Remarks(plot, report) + Table(studies.Model, plot, numbers);
    }

    private static string Table(ModelOutline model, RunPlot plot, PeaksAndEnds numbers)
    {
        var focus = ReportStudies.FocusOf(plot);
        var finals = plot.Quantities.Take(MaxFinalColumns).ToList();

        string[] Row(string scenario, int position) =>
            [
                model.DescriptionOfScenario(scenario) is { } meaning ? $"{scenario}: {meaning}" : scenario,
                ReportStudies.MedianText(numbers.Peak(focus, position)),
                numbers.PeakTimeText(focus, position),
                .. finals.Select(quantity => ReportStudies.MedianText(numbers.Final(quantity, position))),
            ];

        var finalHeadings = finals.Select(quantity => $"Final {quantity.Name}");
        string[] header = ["Scenario", $"Peak {focus.Name}", "Time of the peak", .. finalHeadings];
        return Html.TableOfText(header, plot.Outline.Scenarios.Select(Row));
    }
}
