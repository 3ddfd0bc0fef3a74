using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>The flow diagram as SVG, laid out from left to right by Msagl.</summary>
internal sealed partial class DiagramPainter
{
    private const int MostArrows = 300,
        LabelWidth = 26,
        MostLines = 5;
    private const float NameSize = 18,
        TextSize = 13,
        LineHeight = 16,
        Margin = 12;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly GeometryGraph graph = new();
    private readonly Palette palette;
    private readonly string title;

    public DiagramPainter(DiagramOutline diagram)
    {
        var model = diagram.Model;
        if (diagram.Arrows.Count + diagram.Nodes.Count > MostArrows)
            throw InputErrors.BadOption(
                $"a diagram of more than {MostArrows} boxes and arrows is too large to lay out",
                "use --format dot, or fold repeated parts into a dimension"
            );
        (palette, title) = (new Palette(model), $"The flows of {model.Name}");
        var nodes = diagram.Nodes.Select(node => new Node(Outline(node), node)).ToList();
        nodes.ForEach(graph.Nodes.Add);
        foreach (var arrow in diagram.Arrows)
        {
            var edge = new Edge(nodes[arrow.From], nodes[arrow.To])
            {
                UserData = arrow,
                Weight =
                    diagram.Nodes[arrow.From].StateName is null || diagram.Nodes[arrow.To].StateName is null ? 1 : 3,
            };
            edge.EdgeGeometry.TargetArrowhead = new Arrowhead { Length = 10 };
            if (Lines(arrow.Label) is { Count: > 0 } lines)
                edge.Label = new Label(WidthOf(lines) + 8, lines.Count * LineHeight + 4, edge);
            graph.Edges.Add(edge);
        }
        var settings = new SugiyamaLayoutSettings
        {
            Transformation = PlaneTransformation.Rotation(Math.PI / 2),
            NodeSeparation = 30,
            LayerSeparation = 26,
            RandomSeedForOrdering = 1,
        };
        if (nodes.Count > 0)
            new LayeredLayout(graph, settings).Run();
        ClearLabels();
        graph.UpdateBoundingBox();
    }

    public double Width => graph.Nodes.Count == 0 ? 0 : graph.Width + 2 * Margin;

    private double Height => graph.Nodes.Count == 0 ? 0 : graph.Height + 2 * Margin;

    public string ToSvg() =>
        new XElement(
            Svg + "svg",
            Attributes(
                ("width", Width),
                ("height", Height),
                ("viewBox", $"0 0 {Text(Width)} {Text(Height)}"),
                ("font-family", $"{Typeface.Name}, Verdana, sans-serif"),
                ("text-anchor", "middle")
            ),
            new XElement(Svg + "title", Typeface.Fitted(title, 1, 200)),
            Shape("rect", ("width", Width), ("height", Height), ("fill", "white")),
            graph.Edges.SelectMany(Arrow),
            graph.Nodes.SelectMany(Box)
        ) + "\n";

    private static string Text(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] values) =>
        values.Select(each => new XAttribute(each.Name, each.Value is double number ? Text(number) : each.Value));

    private static XElement Shape(string tag, params (string, object)[] attributes) =>
        new(Svg + tag, Attributes(attributes));

    private static double WidthOf(List<string> lines) =>
        lines.Select(line => Typeface.Width(line, TextSize)).DefaultIfEmpty().Max();

    /// <summary>As a paper would print it, broken after spaces and operators.</summary>
    private static List<string> Lines(string? text, bool isFormula = true)
    {
        if (isFormula)
            text = Word()
                .Replace(text ?? "", word => Spelling.GreekLetter(word.Value)?.ToString() ?? word.Value)
                .Replace('*', '·')
                .Replace(" - ", " − ")
                .Replace("`", "");
        var lines = new List<string>();
        foreach (string piece in AfterOperator().Split(text ?? "").Where(piece => piece.Length > 0))
        {
            if (lines.Count == 0 || (lines[^1].Length + piece.Length > LabelWidth && lines.Count < MostLines))
                lines.Add(piece);
            else
                lines[^1] += piece;
        }
        return lines.ConvertAll(line => Typeface.Fitted(line.Trim(), TextSize, 300));
    }

    private static List<string> Caption(NodeOutline node) => Lines(node.Caption, isFormula: node.IsCaptionFormula);

    private static ICurve Outline(NodeOutline node) =>
        node.StateName is null
            ? CurveFactory.CreateCircle(3, new Point())
            : CurveFactory.CreateRectangleWithRoundedCorners(
                Math.Max(56, Math.Max(Typeface.Width(Name(node), NameSize), WidthOf(Caption(node))) + 24),
                44 + Caption(node).Count * LineHeight,
                7,
                7,
                new Point()
            );

    private static string Name(NodeOutline node) => Typeface.Fitted(node.Label, NameSize, 320);

    [GeneratedRegex("(?<![A-Za-z])[A-Za-z]+")]
    private static partial Regex Word();

    [GeneratedRegex("(?<=[ ·/])")]
    private static partial Regex AfterOperator();

    // Msagl keeps room for a label, but then smooths the arrows through it: each moves the least that leaves it clear.
    private void ClearLabels()
    {
        var ink = graph
            .Edges.SelectMany(edge =>
                Enumerable
                    .Range(0, 121)
                    .Select(k => edge.Curve[double.Lerp(edge.Curve.ParStart, edge.Curve.ParEnd, k / 120.0)])
                    .Append(edge.EdgeGeometry.TargetArrowhead.TipPosition)
            )
            .ToList();
        var taken = graph.Nodes.Select(node => node.BoundingBox).ToList();
        var moves = (
            from down in Enumerable.Range(-30, 61)
            from across in Enumerable.Range(-10, 21)
            select new Point(4 * across, 2 * down)
        )
            .OrderBy(move => move.Length)
            .ToList();
        foreach (var label in graph.Edges.Select(edge => edge.Label).OfType<Label>())
        {
            Rectangle Moved(Point by) => new(label.BoundingBox.LeftBottom + by, label.BoundingBox.RightTop + by);
            label.Center += moves.FirstOrDefault(move =>
                Moved(move) is var box && !taken.Exists(box.Intersects) && !ink.Exists(box.Contains)
            );
            taken.Add(label.BoundingBox);
        }
    }

    private (double X, double Y) At(Point point) => (point.X - graph.Left + Margin, graph.Top - point.Y + Margin);

    private string Pair(Point point) => $"{Text(At(point).X)},{Text(At(point).Y)}";

    private XElement Words(string text, Point centre, double below, double size)
    {
        var element = Shape(
            "text",
            ("x", At(centre).X),
            ("y", At(centre).Y + below + 0.35 * size),
            ("font-size", size),
            ("fill", "#222222")
        );
        element.Value = text;
        return element;
    }

    private IEnumerable<XElement> Box(Node placed)
    {
        var node = (NodeOutline)placed.UserData;
        var (x, y) = At(placed.Center);
        if (node.StateName is not { } state)
            return node.IsJunction ? [Shape("circle", ("cx", x), ("cy", y), ("r", 3.0), ("fill", "#444444"))] : [];
        var (colour, caption) = ($"#{palette.Of(state):X6}", Caption(node));
        double top = -caption.Count * LineHeight / 2;
        return
        [
            Shape(
                "rect",
                ("x", x - placed.Width / 2),
                ("y", y - placed.Height / 2),
                ("width", placed.Width),
                ("height", placed.Height),
                ("rx", 7.0),
                ("fill", colour),
                ("fill-opacity", 0.14),
                ("stroke", colour),
                ("stroke-width", 2.0)
            ),
            Words(Name(node), placed.Center, top, NameSize),
            .. caption.Select((line, k) => Words(line, placed.Center, top + 3 + (k + 1) * LineHeight, TextSize)),
        ];
    }

    private IEnumerable<XElement> Arrow(Edge edge)
    {
        var (arrow, path) = ((ArrowOutline)edge.UserData, new StringBuilder("M" + Pair(edge.Curve.Start)));
        foreach (var segment in edge.Curve is Curve whole ? whole.Segments : [edge.Curve])
        {
            if (segment is CubicBezierSegment bezier)
                path.Append(" C").AppendJoin(' ', Enumerable.Range(1, 3).Select(k => Pair(bezier.B(k))));
            else
                path.Append(" L")
                    .AppendJoin(
                        ' ',
                        Enumerable
                            .Range(1, segment is LineSegment ? 1 : 8)
                            .Select(k =>
                                Pair(
                                    segment is LineSegment
                                        ? segment.End
                                        : segment[double.Lerp(segment.ParStart, segment.ParEnd, k / 8.0)]
                                )
                            )
                    );
        }
        var (foot, tip) = (edge.Curve.End, edge.EdgeGeometry.TargetArrowhead.TipPosition);
        var side = (tip - foot).Rotate(Math.PI / 2) * 0.4;
        var lines = Lines(arrow.Label);
        return
        [
            Shape(
                "path",
                ("d", path.ToString()),
                ("fill", "none"),
                ("stroke", "#444444"),
                ("stroke-width", 1.5),
                ("stroke-dasharray", arrow.IsDashed ? "5 4" : "none")
            ),
            Shape("polygon", ("points", $"{Pair(tip)} {Pair(foot + side)} {Pair(foot - side)}"), ("fill", "#444444")),
            .. lines.Select(
                (line, k) => Words(line, edge.Label.Center, (k - (lines.Count - 1) / 2.0) * LineHeight, TextSize)
            ),
        ];
    }
}
