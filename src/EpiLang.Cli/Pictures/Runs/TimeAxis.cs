using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>
/// What the panels of a figure against time share: the axis, and the marks at the times of interventions.
/// </summary>
internal sealed class TimeAxis(RunPlot plot)
{
    /// <summary>More marks than this would hide the curves, so none is drawn.</summary>
    private const int MaxMarks = 30;

    public static readonly Series OdeKey = Series.LegendKey(Stroke.Dashed, "ODE");

    private readonly InterventionLog interventions = plot.Study.LogInterventions();

    public Panel CreatePanel(string yLabel, IReadOnlyList<Series> series)
    {
        var origin = plot.Outline.Origin;
        return new Panel(origin is null ? "Time" : "Date", yLabel, series)
        {
            Origin = origin,
            IsLogY = plot.Options.IsLogarithmic,
            InterventionTimes = Marks(),
        };
    }

    /// <summary>The legend's entries for the ODE and the marks, as far as these are drawn.</summary>
    public List<Series> Keys(bool hasOde)
    {
        var keys = new List<Series>();
        if (hasOde)
            keys.Add(OdeKey);
        if (Marks().Count > 0)
            keys.Add(Series.LegendKey(Stroke.InterventionMark, "intervention"));
        return keys;
    }

    private List<double> Marks()
    {
        var times = interventions.SharedTimes();
        return times.Count <= MaxMarks ? times : [];
    }
}
