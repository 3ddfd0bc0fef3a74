using System.Text;
using System.Xml.Linq;
using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Writes a model's flow diagram as SVG. Lengths are in points.</summary>
internal sealed class DiagramPainter(DiagramOutline diagram)
{
    private const string ArrowColour = "#444444";
    private const double ArrowLineWidth = 1.5;

    /// <summary>The lengths of a dash and of the gap after it.</summary>
    private const string DashPattern = "5 4";

    /// <summary>Half the width of an arrowhead, as a fraction of its length.</summary>
    private const double ArrowheadSpread = 0.4;

    /// <summary>A curve that is neither a line nor a Bézier curve is drawn as this many straight pieces.</summary>
    private const int PiecesPerCurve = 8;

    private const double BoxLineWidth = 2;
    private const double BoxFillOpacity = 0.14;
    private const double GapAboveCaption = 3;

    /// <summary>The title is not drawn and has no font size, so its width is limited in ems.</summary>
    private const float MaxTitleEms = 200;

    private readonly DiagramLayout layout = DiagramLayout.Of(diagram);
    private readonly Palette palette = new(diagram.Model);

    public double Width => layout.Width;

    public string ToSvg()
    {
        var svg = CreateRoot();
        svg.Add(CreateTitle());
        svg.Add(SvgMarkup.Element("rect", ("width", layout.Width), ("height", layout.Height), ("fill", "white")));

        foreach (var (arrow, geometry) in layout.Arrows)
            svg.Add(PaintArrow(arrow, geometry));
        foreach (var (node, geometry) in layout.Nodes)
            svg.Add(PaintNode(node, geometry));
        return svg + "\n";
    }

    private XElement CreateRoot() =>
        SvgMarkup.Element(
            "svg",
            ("width", layout.Width),
            ("height", layout.Height),
            ("viewBox", $"0 0 {SvgMarkup.Number(layout.Width)} {SvgMarkup.Number(layout.Height)}"),
            ("font-family", Typeface.SvgFontFamily),
            ("text-anchor", "middle")
        );

    private XElement CreateTitle()
    {
        var title = SvgMarkup.Element("title");
        title.Value = Typeface.Truncate($"The flows of {diagram.Model.Name}", size: 1, MaxTitleEms);
        return title;
    }

    private IEnumerable<XElement> PaintArrow(ArrowOutline arrow, Edge geometry)
    {
        yield return SvgMarkup.Element(
            "path",
            ("d", PathData(geometry.Curve)),
            ("fill", "none"),
            ("stroke", ArrowColour),
            ("stroke-width", ArrowLineWidth),
            ("stroke-dasharray", arrow.IsDashed ? DashPattern : "none")
        );
        yield return PaintArrowhead(geometry);

        var lines = DiagramText.LabelOf(arrow);
        double middleLine = (lines.Count - 1) / 2.0;
        for (int line = 0; line < lines.Count; line++)
        {
            double drop = (line - middleLine) * DiagramText.LineHeight;
            yield return PaintText(lines[line], geometry.Label.Center, drop, DiagramText.LabelFontSize);
        }
    }

    private string PathData(ICurve curve)
    {
        var path = new StringBuilder("M" + Coordinates(curve.Start));
        var segments = curve is Curve composite ? composite.Segments : [curve];
        foreach (var segment in segments)
            path.Append(' ').Append(PathCommand(segment));
        return path.ToString();
    }

    /// <summary>A command starts where the one before it ended, so it leaves out the segment's first point.</summary>
    private string PathCommand(ICurve segment) =>
        segment switch
        {
            CubicBezierSegment bezier => "C" + Coordinates(bezier.B(1), bezier.B(2), bezier.B(3)),
            LineSegment line => "L" + Coordinates(line.End),
            _ => "L" + Coordinates(EndsOfPieces(segment)),
        };

    private static IEnumerable<Point> EndsOfPieces(ICurve curve)
    {
        for (int k = 1; k <= PiecesPerCurve; k++)
            yield return curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)k / PiecesPerCurve)];
    }

    private XElement PaintArrowhead(Edge geometry)
    {
        var middleOfBase = geometry.Curve.End;
        var tip = geometry.EdgeGeometry.TargetArrowhead.TipPosition;
        var halfBase = (tip - middleOfBase).Rotate(Math.PI / 2) * ArrowheadSpread;

        string corners = Coordinates(tip, middleOfBase + halfBase, middleOfBase - halfBase);
        return SvgMarkup.Element("polygon", ("points", corners), ("fill", ArrowColour));
    }

    /// <summary>The outside of the model, where births come from and deaths go, is not drawn.</summary>
    private IEnumerable<XElement> PaintNode(NodeOutline node, Node geometry)
    {
        if (node.StateName is { } stateName)
            return [PaintBox(geometry, palette.ColourOf(stateName)), .. PaintNameAndCaption(node, geometry.Center)];
        return node.IsJunction ? [PaintJunction(geometry)] : [];
    }

    private XElement PaintBox(Node geometry, int colour)
    {
        var centre = layout.ToPage(geometry.Center);
        double left = centre.X - geometry.Width / 2;
        double top = centre.Y - geometry.Height / 2;
        string svgColour = Rgb.ToSvg(colour);

        return SvgMarkup.Element(
            "rect",
            ("x", left),
            ("y", top),
            ("width", geometry.Width),
            ("height", geometry.Height),
            ("rx", DiagramLayout.CornerRadius),
            ("fill", svgColour),
            ("fill-opacity", BoxFillOpacity),
            ("stroke", svgColour),
            ("stroke-width", BoxLineWidth)
        );
    }

    private IEnumerable<XElement> PaintNameAndCaption(NodeOutline node, Point centre)
    {
        // The name is raised by half the height of the caption, so that the two are centred together.
        var caption = DiagramText.CaptionOf(node);
        double nameDrop = -caption.Count * DiagramText.LineHeight / 2;
        yield return PaintText(DiagramText.NameOf(node), centre, nameDrop, DiagramText.NameFontSize);

        for (int line = 0; line < caption.Count; line++)
        {
            double drop = nameDrop + GapAboveCaption + (line + 1) * DiagramText.LineHeight;
            yield return PaintText(caption[line], centre, drop, DiagramText.LabelFontSize);
        }
    }

    private XElement PaintJunction(Node geometry)
    {
        var centre = layout.ToPage(geometry.Center);
        return SvgMarkup.Element(
            "circle",
            ("cx", centre.X),
            ("cy", centre.Y),
            ("r", DiagramLayout.JunctionRadius),
            ("fill", ArrowColour)
        );
    }

    /// <summary>One line of text, centred at the given drop below a point of the layout.</summary>
    private XElement PaintText(string text, Point anchor, double drop, double fontSize)
    {
        var onPage = layout.ToPage(anchor);
        double baseline = onPage.Y + drop + Typeface.BaselineDrop * fontSize;

        var element = SvgMarkup.Element(
            "text",
            ("x", onPage.X),
            ("y", baseline),
            ("font-size", fontSize),
            ("fill", Rgb.ToSvg(Palette.Ink))
        );
        element.Value = text;
        return element;
    }

    /// <summary>Points of the layout as SVG lists them: "x,y x,y".</summary>
    private string Coordinates(params IEnumerable<Point> points)
    {
        var onPage = points.Select(layout.ToPage);
        return string.Join(' ', onPage.Select(point => $"{SvgMarkup.Number(point.X)},{SvgMarkup.Number(point.Y)}"));
    }
}
