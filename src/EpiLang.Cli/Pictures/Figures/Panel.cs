namespace EpiLang.Cli.Pictures.Figures;

/// <summary>One pair of axes in a figure, which holds either series or a heat map.</summary>
internal sealed record Panel(string XLabel, string YLabel, IReadOnlyList<Series> Series)
{
    public string? Title { get; init; }

    public bool IsLogX { get; init; }

    /// <summary>Whether the values are on a logarithmic scale: the y axis, or the colours of a heat map.</summary>
    public bool IsLogY { get; init; }

    /// <summary>If set, x counts days from this date, and the axis is labelled with dates.</summary>
    public DateOnly? Origin { get; init; }

    /// <summary>The times of interventions, each of which is marked by a vertical line.</summary>
    public IReadOnlyList<double> InterventionTimes { get; init; } = [];

    /// <summary>If set, these names label x = 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>If set, this is drawn instead of the series.</summary>
    public HeatMap? HeatMap { get; init; }
}

/// <summary>A grid of values, indexed [y, x]. Its cells are of equal size whatever the spacing of X and Y.</summary>
internal sealed record HeatMap(double[] X, double[] Y, double[,] Values);
