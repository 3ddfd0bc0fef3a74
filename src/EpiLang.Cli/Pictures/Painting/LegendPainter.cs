using EpiLang.Cli.Pictures.Figures;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Paints a figure's legend: for each entry, a sample of its stroke and then its label.</summary>
internal static class LegendPainter
{
    private const float SampleWidth = LegendEntry.SampleWidth;
    private const float SwatchHeight = 12;
    private const float MarkerRadius = 4;
    private const float ThickLineWidth = 3;
    private const float ThinLineWidth = 1.5f;

    // The sample of an intervention is a short vertical line near its label.
    private const float MarkHeight = 16;
    private const float MarkInset = 6;

    /// <summary>The sample of a band is pale, as the band is.</summary>
    private const byte BandAlpha = 60;

    // The lengths of a dash and of the gap after it.
    private static readonly float[] DashedPattern = [6, 4];
    private static readonly float[] DottedPattern = [2, 3];

    public static void Paint(SKCanvas canvas, FigureLayout layout, SKPaint ink)
    {
        using var font = Typeface.CreateFont(LegendEntry.FontSize);
        for (int row = 0; row < layout.LegendRows.Count; row++)
        {
            var start = layout.LegendRowStart(row);
            float baseline = start.Y + LegendEntry.FontSize * (float)Typeface.BaselineDrop;
            foreach (var entry in layout.LegendRows[row].Entries)
            {
                PaintSample(canvas, entry.Series, start);
                float labelLeft = start.X + SampleWidth + LegendEntry.GapBeforeLabel;
                canvas.DrawText(entry.Label, labelLeft, baseline, font, ink);
                start.X += entry.Width;
            }
        }
    }

    /// <summary>The start is the middle of the sample's left end.</summary>
    private static void PaintSample(SKCanvas canvas, Series series, SKPoint start)
    {
        using var paint = CreatePaint(series);
        if (series.Stroke is Stroke.Band or Stroke.Bars)
        {
            canvas.DrawRect(start.X, start.Y - SwatchHeight / 2, SampleWidth, SwatchHeight, paint);
            return;
        }

        if (series.HasMarkers)
            canvas.DrawCircle(start.X + SampleWidth / 2, start.Y, MarkerRadius, paint);
        if (series.Stroke != Stroke.Points)
            PaintLine(canvas, series.Stroke, start, paint);
    }

    private static SKPaint CreatePaint(Series series)
    {
        var colour = Rgb.ToSkia(series.Colour);
        bool isThin = series.Stroke is Stroke.Dashed or Stroke.InterventionMark;
        return new SKPaint
        {
            Color = series.Stroke == Stroke.Band ? colour.WithAlpha(BandAlpha) : colour,
            IsAntialias = true,
            StrokeWidth = isThin ? ThinLineWidth : ThickLineWidth,
        };
    }

    private static void PaintLine(SKCanvas canvas, Stroke stroke, SKPoint start, SKPaint paint)
    {
        using var path = new SKPath();
        if (stroke == Stroke.InterventionMark)
        {
            float x = start.X + SampleWidth - MarkInset;
            path.MoveTo(x, start.Y - MarkHeight / 2);
            path.LineTo(x, start.Y + MarkHeight / 2);
        }
        else
        {
            path.MoveTo(start);
            path.LineTo(start.X + SampleWidth, start.Y);
        }

        using var dashes = CreateDashes(stroke);
        paint.Style = SKPaintStyle.Stroke;
        paint.PathEffect = dashes;
        canvas.DrawPath(path, paint);
    }

    private static SKPathEffect? CreateDashes(Stroke stroke) =>
        stroke switch
        {
            Stroke.Dashed => SKPathEffect.CreateDash(DashedPattern, phase: 0),
            Stroke.Dotted or Stroke.InterventionMark => SKPathEffect.CreateDash(DottedPattern, phase: 0),
            _ => null,
        };
}
