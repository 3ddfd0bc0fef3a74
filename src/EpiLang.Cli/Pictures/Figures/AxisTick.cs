namespace EpiLang.Cli.Pictures.Figures;

/// <summary>A labelled position on an axis. The position is in axis units, as an <see cref="Extent"/> is.</summary>
internal sealed record AxisTick(double Position, string Label);
