using EpiLang.Cli.Pictures.Figures;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>A sample of a series' stroke, then its label. The width includes the gap before the next entry.</summary>
internal sealed record LegendEntry(Series Series, string Label, float Width)
{
    // These are in points, as the width is.
    public const float FontSize = 13;
    public const float SampleWidth = 26;
    public const float GapBeforeLabel = 6;
    public const float GapAfter = 20;

    public static LegendEntry Of(Series series, float maxLabelWidth)
    {
        string label = Typeface.Truncate(series.Label ?? "", FontSize, maxLabelWidth);
        float width = SampleWidth + GapBeforeLabel + GapAfter + Typeface.WidthOf(label, FontSize);
        return new LegendEntry(series, label, width);
    }
}

/// <summary>The entries on one line of a legend.</summary>
internal sealed record LegendRow(List<LegendEntry> Entries)
{
    public float Width => Entries.Sum(entry => entry.Width);
}
