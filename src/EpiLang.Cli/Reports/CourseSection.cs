using EpiLang.Cli.Pictures.Runs;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Reports;

/// <summary>The model's course as declared: its curves, and the peak and the end of each quantity.</summary>
internal static class CourseSection
{
    private static readonly string[] Header = ["Quantity", "Peak", "Time of the peak", "At the end"];

    public static string Write(ReportStudies studies)
    {
        var totals = studies.Plan(studies.NewOptions());
        List<RunPlot> plots = InfectedByStratum(totals) is { } strata ? [totals, strata] : [totals];
        plots.ForEach(plot => plot.RequestFigure());
        var numbers = new PeaksAndEnds(totals);

        var report = totals.Study.RunForViews();

        string figures = ReportHtml.Figures(plots.Select(plot => plot.DrawFigure()));
        string table = Html.TableOfText(Header, totals.Quantities.Select(quantity => Row(quantity, numbers)));
        return figures + ReportStudies.Remarks(totals, report) + table;
    }

    /// <summary>A second plot of the same run, if it is a single one and its infected have a few strata.</summary>
    private static RunPlot? InfectedByStratum(RunPlot totals)
    {
        var stratified = totals.Study.Model.Infected.Where(family => family.Size is > 1 and <= Quantity.MaxStrataDrawn);
        string[] names = [.. stratified.Select(family => family.Name)];
        if (names.Length == 0 || totals.Outline.RunCount > 1)
            return null;
        return RunPlot.Create(totals.Study, names, totals.Options);
    }

    private static string[] Row(Quantity quantity, PeaksAndEnds numbers) =>
        [
            quantity.Label,
            ReportStudies.MedianText(numbers.Peak(quantity, point: 0)),
            numbers.PeakTimeText(quantity, point: 0),
            ReportStudies.MedianText(numbers.Final(quantity, point: 0)),
        ];
}
