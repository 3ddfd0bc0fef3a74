namespace EpiLang.Cli.Pictures.Figures;

/// <summary>What a picture shows, apart from how it is drawn.</summary>
internal sealed record Figure(string Title, IReadOnlyList<Panel> Panels)
{
    /// <summary>Entries for what has no single colour, such as "dashed: the ODE".</summary>
    public IReadOnlyList<Series> Keys { get; init; } = [];

    public IEnumerable<Series> Legend =>
        Panels
            .SelectMany(panel => panel.Series)
            .Concat(Keys)
            .Where(series => series.Label is not null)
            .DistinctBy(series => series.Label);
}

internal sealed record Panel(string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    public string? Title { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>If set, x counts days from this date.</summary>
    public DateOnly? Origin { get; init; }

    /// <summary>Times of interventions.</summary>
    public IReadOnlyList<double> Marks { get; init; } = [];

    /// <summary>Names for x = 0, 1, 2...</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public HeatMap? Heat { get; init; }
}

/// <summary>Values[y, x], on cells of equal size whatever the spacing of X and Y.</summary>
internal sealed record HeatMap(double[] X, double[] Y, double[,] Values);

internal enum Stroke
{
    Line,
    Dashed,
    Dotted,
    Steps,
    Points,
    LineAndPoints,

    /// <summary>From Y up to Upper.</summary>
    Band,
    Bars,

    /// <summary>In a legend: the line that marks an intervention.</summary>
    Mark,
}

/// <summary>The colour is 0xRRGGBB.</summary>
internal sealed record Series(Stroke Stroke, int Colour, double[] X, double[] Y, string? Label = null)
{
    public double[] Upper { get; init; } = [];

    /// <summary>Times the usual width of a line.</summary>
    public float Weight { get; init; } = 1;

    public static Series Key(Stroke stroke, string label, int colour = Palette.Grey) =>
        new(stroke, colour, [], [], label);
}
