using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Showing;

namespace EpiLang.Compiler.Hosting;

/// <summary>A box for a family of states, or else a point: the outside, or the junction of a flow's terms.</summary>
/// <param name="StateName">The family of a box. A point has none.</param>
/// <param name="Label">The name with its dimensions.</param>
/// <param name="Caption">The family's description, or its equation.</param>
/// <param name="IsCaptionFormula">Whether the caption is the equation.</param>
/// <param name="IsJunction">Whether a point is drawn. The outside is not.</param>
internal sealed record NodeOutline(
    string? StateName,
    string Label,
    string? Caption,
    bool IsCaptionFormula,
    bool IsJunction
);

/// <summary>
/// An arrow between two positions in <see cref="DiagramOutline.Nodes"/>. A dashed one moves nobody out of its source.
/// </summary>
internal sealed record ArrowOutline(int From, int To, string Label, bool IsDashed);

/// <summary>A model's flow diagram, before it is laid out.</summary>
internal sealed class DiagramOutline
{
    private readonly FlowDiagram diagram;

    private DiagramOutline(CheckedModel model, FlowDiagram diagram)
    {
        this.diagram = diagram;
        Model = new ModelOutline(model);
        Nodes = [.. diagram.Nodes.Select(Outline)];
        Arrows = [.. diagram.Arrows.Select(Outline)];
    }

    public ModelOutline Model { get; }

    public IReadOnlyList<NodeOutline> Nodes { get; }

    public IReadOnlyList<ArrowOutline> Arrows { get; }

    public static DiagramOutline Of(CheckedModel model) =>
        new(model, LargeStack.Run(() => FlowDiagramBuilder.Build(model)));

    public string ToDot() => diagram.ToDot();

    public string ToMermaid() => diagram.ToMermaid();

    private static NodeOutline Outline(DiagramNode node)
    {
        bool isCaptionFormula = node.Caption != node.State?.Description;
        return new NodeOutline(node.State?.Name, node.Label, node.Caption, isCaptionFormula, node.IsJunction);
    }

    private static ArrowOutline Outline(DiagramArrow arrow) =>
        new(arrow.From.Id, arrow.To.Id, arrow.Label, arrow.IsDashed);
}
