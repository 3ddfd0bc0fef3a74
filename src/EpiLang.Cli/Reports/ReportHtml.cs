using System.Text;
using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Painting;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Reports;

/// <summary>The pieces of a report that hold pictures and diagnostics.</summary>
internal static class ReportHtml
{
    /// <summary>
    /// An SVG as an image, in which form it can run nothing, and its ids cannot clash with another's.
    /// Further attributes are markup, and each ends with a space.
    /// </summary>
    public static string Image(string svg, string description, string attributes = "")
    {
        string data = Convert.ToBase64String(Encoding.UTF8.GetBytes(svg));
        return $"<img alt=\"{Html.Text(description)}\" {attributes}src=\"data:image/svg+xml;base64,{data}\">\n";
    }

    /// <summary>Each panel becomes a picture of its own, so that they wrap on a narrow screen.</summary>
    public static string Figures(IEnumerable<Figure> figures)
    {
        var images = figures.SelectMany(figure => figure.Panels.Select(panel => PanelImage(figure, panel)));
        return $"<div class=\"figures\">\n{string.Concat(images)}</div>\n";
    }

    public static string Diagnostics(IEnumerable<Diagnostic> diagnostics) =>
        string.Concat(diagnostics.Select(Diagnostic));

    private static string PanelImage(Figure figure, Panel panel)
    {
        var painter = new FigurePainter(figure with { Title = "", Panels = [panel] }, compact: true);
        return Image(painter.ToSvg(), $"{panel.YLabel} against {panel.XLabel}");
    }

    private static string Diagnostic(Diagnostic diagnostic)
    {
        string kind = diagnostic.IsError ? "This failed" : "Warning";
        return $"<p class=\"failure\">{Html.Text($"{kind}: {diagnostic.Message}.\n{diagnostic.Remedy}")}</p>\n";
    }
}
