using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>
/// Where the boxes, arrows and labels of a flow diagram go. Msagl's layered (Sugiyama) layout places them from left to
/// right. Lengths are in points.
/// </summary>
internal sealed class DiagramLayout
{
    public const double CornerRadius = 7;
    public const double JunctionRadius = 3;

    /// <summary>This trades the size of the diagrams that can be drawn against the time of the layout.</summary>
    private const int MaxBoxesAndArrows = 300;

    private const double PageMargin = 12;
    private const double NodeSeparation = 30;
    private const double LayerSeparation = 26;

    private const double MinBoxWidth = 56;
    private const double BoxSidePadding = 12;
    private const double BoxHeightWithoutCaption = 44;

    private const double ArrowheadLength = 10;
    private const double LabelSidePadding = 4;
    private const double LabelVerticalPadding = 2;

    // The layout keeps heavier arrows shorter, so the chain of compartments comes before births and deaths.
    private const int WeightBetweenBoxes = 3;
    private const int WeightOfOtherArrows = 1;

    private readonly GeometryGraph graph;

    private DiagramLayout(GeometryGraph graph) => this.graph = graph;

    public double Width => IsEmpty ? 0 : graph.Width + 2 * PageMargin;

    public double Height => IsEmpty ? 0 : graph.Height + 2 * PageMargin;

    public IEnumerable<(NodeOutline Outline, Node Geometry)> Nodes =>
        graph.Nodes.Select(node => ((NodeOutline)node.UserData, node));

    public IEnumerable<(ArrowOutline Outline, Edge Geometry)> Arrows =>
        graph.Edges.Select(edge => ((ArrowOutline)edge.UserData, edge));

    private bool IsEmpty => graph.Nodes.Count == 0;

    public static DiagramLayout Of(DiagramOutline diagram)
    {
        CheckSize(diagram);

        var graph = CreateGraph(diagram);
        ArrangeInLayers(graph);
        LabelPlacer.MoveLabelsClear(graph);
        graph.UpdateBoundingBox();
        return new DiagramLayout(graph);
    }

    /// <summary>Converts from Msagl's coordinates, where y grows upwards, to SVG's, where it grows downwards.</summary>
    public Point ToPage(Point point) => new(point.X - graph.Left + PageMargin, graph.Top - point.Y + PageMargin);

    private static void CheckSize(DiagramOutline diagram)
    {
        if (diagram.Arrows.Count + diagram.Nodes.Count <= MaxBoxesAndArrows)
            return;

        throw InputErrors.BadOption(
            $"a diagram of more than {MaxBoxesAndArrows} boxes and arrows is too large to lay out",
            "use --format dot, or fold repeated parts into a dimension"
        );
    }

    private static GeometryGraph CreateGraph(DiagramOutline diagram)
    {
        var graph = new GeometryGraph();
        foreach (var node in diagram.Nodes)
            graph.Nodes.Add(new Node(BoundaryOf(node), userData: node));

        foreach (var arrow in diagram.Arrows)
        {
            bool joinsBoxes = IsBox(diagram.Nodes[arrow.From]) && IsBox(diagram.Nodes[arrow.To]);
            int weight = joinsBoxes ? WeightBetweenBoxes : WeightOfOtherArrows;
            graph.Edges.Add(CreateEdge(arrow, graph.Nodes[arrow.From], graph.Nodes[arrow.To], weight));
        }
        return graph;
    }

    /// <summary>A family of states is a box. Any other node is a point: a junction, or the outside.</summary>
    private static bool IsBox(NodeOutline node) => node.StateName is not null;

    private static ICurve BoundaryOf(NodeOutline node)
    {
        var centre = new Point(0, 0);
        if (!IsBox(node))
            return CurveFactory.CreateCircle(JunctionRadius, centre);

        var caption = DiagramText.CaptionOf(node);
        double nameWidth = Typeface.WidthOf(DiagramText.NameOf(node), DiagramText.NameFontSize);
        double textWidth = Math.Max(nameWidth, DiagramText.WidthOf(caption));
        double width = Math.Max(MinBoxWidth, textWidth + 2 * BoxSidePadding);
        double height = BoxHeightWithoutCaption + caption.Count * DiagramText.LineHeight;
        return CurveFactory.CreateRectangleWithRoundedCorners(width, height, CornerRadius, CornerRadius, centre);
    }

    private static Edge CreateEdge(ArrowOutline arrow, Node source, Node target, int weight)
    {
        var edge = new Edge(source, target) { UserData = arrow, Weight = weight };
        edge.EdgeGeometry.TargetArrowhead = new Arrowhead { Length = ArrowheadLength };

        var lines = DiagramText.LabelOf(arrow);
        if (lines.Count > 0)
        {
            double width = DiagramText.WidthOf(lines) + 2 * LabelSidePadding;
            double height = lines.Count * DiagramText.LineHeight + 2 * LabelVerticalPadding;
            edge.Label = new Label(width, height, edge);
        }
        return edge;
    }

    private static void ArrangeInLayers(GeometryGraph graph)
    {
        if (graph.Nodes.Count == 0)
            return;

        var settings = new SugiyamaLayoutSettings
        {
            // Layers run from top to bottom unless they are turned.
            Transformation = PlaneTransformation.Rotation(Math.PI / 2),
            NodeSeparation = NodeSeparation,
            LayerSeparation = LayerSeparation,

            // With a fixed seed, a model always gets the same diagram.
            RandomSeedForOrdering = 1,
        };
        new LayeredLayout(graph, settings).Run();
    }
}
