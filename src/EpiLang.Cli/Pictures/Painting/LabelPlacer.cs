using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>
/// Moves the labels of a diagram off its arrows. Msagl keeps room for a label, but then smooths the arrows through it.
/// </summary>
internal static class LabelPlacer
{
    /// <summary>An arrow is sampled at the ends of this many pieces. More miss fewer overlaps, but cost time.</summary>
    private const int PiecesPerArrow = 120;

    // The grid of moves that are tried, in points. Its reach trades clear labels against nearness to the arrow.
    private const int MaxHorizontalMove = 40;
    private const int MaxVerticalMove = 60;
    private const int HorizontalStep = 4;
    private const int VerticalStep = 2;

    /// <summary>
    /// Moves each label the least that leaves it clear of the arrows, the boxes and the labels before it.
    /// If no move does so, the label stays where it is.
    /// </summary>
    public static void MoveLabelsClear(GeometryGraph graph)
    {
        var arrowPoints = graph.Edges.SelectMany(PointsOnArrow).ToList();
        var occupied = graph.Nodes.Select(node => node.BoundingBox).ToList();
        var moves = MovesByLength();

        bool IsClear(Rectangle box) => !occupied.Exists(box.Intersects) && !arrowPoints.Exists(box.Contains);

        foreach (var edge in graph.Edges)
        {
            if (edge.Label is not { } label)
                continue;

            label.Center += moves.FirstOrDefault(move => IsClear(Shift(label.BoundingBox, move)));
            occupied.Add(label.BoundingBox);
        }
    }

    private static IEnumerable<Point> PointsOnArrow(Edge edge)
    {
        ICurve curve = edge.Curve;
        for (int k = 0; k <= PiecesPerArrow; k++)
            yield return curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)k / PiecesPerArrow)];
        yield return edge.EdgeGeometry.TargetArrowhead.TipPosition;
    }

    private static List<Point> MovesByLength()
    {
        var moves = new List<Point>();
        for (int y = -MaxVerticalMove; y <= MaxVerticalMove; y += VerticalStep)
        {
            for (int x = -MaxHorizontalMove; x <= MaxHorizontalMove; x += HorizontalStep)
                moves.Add(new Point(x, y));
        }
        return [.. moves.OrderBy(move => move.Length)];
    }

    private static Rectangle Shift(Rectangle box, Point move) => new(box.LeftBottom + move, box.RightTop + move);
}
