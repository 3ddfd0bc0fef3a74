namespace EpiLang.Cli.Pictures.Figures;

/// <summary>What a picture shows, whether it is then drawn as an image or as text.</summary>
internal sealed record Figure(string Title, IReadOnlyList<Panel> Panels)
{
    /// <summary>Legend entries that explain a kind of stroke in any colour, such as "dashed: the ODE".</summary>
    public IReadOnlyList<Series> LegendKeys { get; init; } = [];

    /// <summary>The first series with each label. All the panels share one legend.</summary>
    public IEnumerable<Series> Legend
    {
        get
        {
            var drawn = Panels.SelectMany(panel => panel.Series);
            var labelled = drawn.Concat(LegendKeys).Where(series => series.Label is not null);
            return labelled.DistinctBy(series => series.Label);
        }
    }
}
