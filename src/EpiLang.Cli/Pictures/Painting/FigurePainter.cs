using System.Text;
using EpiLang.Cli.Pictures.Figures;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Lays a figure out: its title, a grid of panels, and one legend underneath, where it can hide no data.</summary>
internal sealed class FigurePainter
{
    private const float Margin = 16,
        TitleSize = 16,
        LegendSize = 13,
        LineHeight = 22,
        SampleWidth = 26,
        PixelsPerPoint = 1.5f;

    private readonly Figure figure;
    private readonly int columns;
    private readonly float panelWidth,
        panelHeight,
        width,
        top,
        legendTop,
        height;
    private readonly List<string> title;
    private readonly List<List<(Series Series, string Text, float Width)>> legend = [];

    /// <param name="figure">What to draw.</param>
    /// <param name="compact">Whether it must still be legible on a phone.</param>
    public FigurePainter(Figure figure, bool compact = false)
    {
        (this.figure, columns) = (
            figure,
            figure.Panels.Count switch
            {
                1 => 1,
                <= 4 => 2,
                _ => 3,
            }
        );
        (panelWidth, panelHeight) =
            compact ? (440, 290)
            : columns == 1 ? (820, 460)
            : (500, 330);
        width = columns * panelWidth;
        title = Wrapped(figure.Title);
        top = title.Count == 0 ? 4 : Margin + title.Count * LineHeight;
        legendTop = top + (figure.Panels.Count + columns - 1) / columns * panelHeight;
        foreach (var series in figure.Legend)
        {
            string text = Typeface.Fitted(series.Label ?? "", LegendSize, width - 3 * Margin - SampleWidth - 30);
            float needed = SampleWidth + 26 + Typeface.Width(text, LegendSize);
            if (legend.Count == 0 || legend[^1].Sum(entry => entry.Width) + needed > width - 2 * Margin)
                legend.Add([]);
            legend[^1].Add((series, text, needed));
        }
        height = legendTop + legend.Count * LineHeight + 10;
    }

    public byte[] Png()
    {
        using var surface = SKSurface.Create(
            new SKImageInfo((int)(width * PixelsPerPoint), (int)(height * PixelsPerPoint))
        );
        Paint(surface.Canvas, PixelsPerPoint);
        using var image = surface.Snapshot();
        using var data = image.Encode(SKEncodedImageFormat.Png, 100);
        return data.ToArray();
    }

    public string Svg()
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), stream))
            Paint(canvas, 1);
        return Encoding
            .UTF8.GetString(stream.ToArray())
            .Replace($"font-family=\"{Typeface.Name}", $"font-family=\"{Typeface.Name}, Verdana, sans-serif")
            .Replace("<svg ", FormattableString.Invariant($"<svg viewBox=\"0 0 {width} {height}\" "));
    }

    private static SKColor ColourOf(int rgb) => new SKColor((uint)rgb).WithAlpha(255);

    private static void Sample(SKCanvas canvas, Series series, float x, float y)
    {
        using var dashes = series.Stroke switch
        {
            Stroke.Dashed => SKPathEffect.CreateDash([6, 4], 0),
            Stroke.Dotted or Stroke.Mark => SKPathEffect.CreateDash([2, 3], 0),
            _ => null,
        };
        using var paint = new SKPaint
        {
            Color = ColourOf(series.Colour).WithAlpha(series.Stroke == Stroke.Band ? (byte)60 : (byte)255),
            IsAntialias = true,
            StrokeWidth = series.Stroke is Stroke.Dashed or Stroke.Mark ? 1.5f : 3,
        };
        if (series.Stroke is Stroke.Band or Stroke.Bars)
            canvas.DrawRect(x, y - 6, SampleWidth, 12, paint);
        if (series.Stroke is Stroke.Points or Stroke.LineAndPoints)
            canvas.DrawCircle(x + SampleWidth / 2, y, 4, paint);
        if (series.Stroke is Stroke.Band or Stroke.Bars or Stroke.Points)
            return;
        using var path = new SKPath();
        path.MoveTo(series.Stroke == Stroke.Mark ? new(x + SampleWidth - 6, y - 8) : new SKPoint(x, y));
        path.LineTo(series.Stroke == Stroke.Mark ? new(x + SampleWidth - 6, y + 8) : new SKPoint(x + SampleWidth, y));
        (paint.Style, paint.PathEffect) = (SKPaintStyle.Stroke, dashes);
        canvas.DrawPath(path, paint);
    }

    private List<string> Wrapped(string text)
    {
        var lines = new List<string>();
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (
                lines.Count == 0
                || (lines.Count < 3 && Typeface.Width($"{lines[^1]} {word}", TitleSize) > width - 2 * Margin)
            )
                lines.Add(word);
            else
                lines[^1] += " " + word;
        }
        return lines.ConvertAll(line => Typeface.Fitted(line, TitleSize, width - 2 * Margin));
    }

    private void Paint(SKCanvas canvas, float scale)
    {
        using var white = new SKPaint { Color = SKColors.White };
        using var ink = new SKPaint { Color = ColourOf(Palette.Ink), IsAntialias = true };
        using SKFont large = Typeface.Font(TitleSize),
            small = Typeface.Font(LegendSize);
        canvas.DrawRect(0, 0, width * scale, height * scale, white);
        foreach (var (index, panel) in figure.Panels.Index())
        {
            using var plot = PanelPainter.Paint(panel, panelWidth, panelHeight);
            (plot.ScaleFactor, plot.RenderManager.ClearCanvasBeforeEachRender, plot.FigureBackground.Color) = (
                scale,
                false,
                ScottPlot.Colors.Transparent
            );
            int saved = canvas.Save();
            canvas.Translate(index % columns * panelWidth * scale, (top + index / columns * panelHeight) * scale);
            plot.Render(canvas, (int)(panelWidth * scale), (int)(panelHeight * scale));
            canvas.RestoreToCount(saved);
        }
        canvas.Scale(scale);
        foreach (var (line, text) in title.Index())
            canvas.DrawText(
                text,
                (width - large.MeasureText(text)) / 2,
                Margin + (line + 0.5f) * LineHeight,
                large,
                ink
            );
        foreach (var (line, entries) in legend.Index())
        {
            float x = (width - entries.Sum(entry => entry.Width)) / 2 + 10,
                y = legendTop + (line + 0.5f) * LineHeight;
            foreach (var (series, text, needed) in entries)
            {
                Sample(canvas, series, x, y);
                canvas.DrawText(text, x + SampleWidth + 6, y + LegendSize * 0.35f, small, ink);
                x += needed;
            }
        }
    }
}
