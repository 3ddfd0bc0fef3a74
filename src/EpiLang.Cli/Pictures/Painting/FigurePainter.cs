using System.Xml.Linq;
using EpiLang.Cli.Pictures.Figures;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Paints a figure with Skia, as PNG or SVG. A compact figure is still legible on a phone.</summary>
internal sealed class FigurePainter(Figure figure, bool compact = false)
{
    /// <summary>This trades the sharpness of a PNG against the size of its file.</summary>
    private const float PixelsPerPoint = 1.5f;

    private readonly FigureLayout layout = FigureLayout.Of(figure, compact);

    public byte[] ToPng()
    {
        var size = new SKImageInfo((int)(layout.Width * PixelsPerPoint), (int)(layout.Height * PixelsPerPoint));
        using var surface = SKSurface.Create(size);
        Paint(surface.Canvas, PixelsPerPoint);

        using var image = surface.Snapshot();
        using var data = image.Encode(SKEncodedImageFormat.Png, quality: 100);
        return data.ToArray();
    }

    public string ToSvg()
    {
        // Skia finishes the document only when the canvas is disposed of.
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, layout.Width, layout.Height), stream))
            Paint(canvas, scale: 1);
        stream.Position = 0;
        var svg = XElement.Load(stream);

        // Skia does not write the viewBox that lets a page scale the picture.
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {layout.Width} {layout.Height}"));
        SvgText.FitToAnyFont(svg);
        return svg + "\n";
    }

    private void Paint(SKCanvas canvas, float scale)
    {
        using var white = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(0, 0, layout.Width * scale, layout.Height * scale, white);

        // ScottPlot applies the scale itself, so the canvas is scaled only after the panels.
        for (int index = 0; index < figure.Panels.Count; index++)
            PaintPanel(canvas, figure.Panels[index], layout.PanelCorner(index), scale);

        canvas.Scale(scale);
        using var ink = new SKPaint { Color = Rgb.ToSkia(Palette.Ink), IsAntialias = true };
        PaintTitle(canvas, ink);
        LegendPainter.Paint(canvas, layout, ink);
    }

    private void PaintPanel(SKCanvas canvas, Panel panel, SKPoint corner, float scale)
    {
        var size = layout.PanelSize;
        using var plot = PanelPlot.Create(panel, size);
        plot.ScaleFactor = scale;

        // The panels share one canvas, so none may erase the others.
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = ScottPlot.Colors.Transparent;

        int savedState = canvas.Save();
        canvas.Translate(corner.X * scale, corner.Y * scale);
        plot.Render(canvas, (int)(size.Width * scale), (int)(size.Height * scale));
        canvas.RestoreToCount(savedState);
    }

    private void PaintTitle(SKCanvas canvas, SKPaint ink)
    {
        using var font = Typeface.CreateFont(FigureLayout.TitleFontSize);
        foreach (var (line, text) in layout.TitleLines.Index())
        {
            float left = (layout.Width - font.MeasureText(text)) / 2;
            canvas.DrawText(text, left, FigureLayout.TitleBaseline(line), font, ink);
        }
    }
}
