using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>The boxes and arrows of a model, without positions. <see cref="FlowDiagramBuilder"/> makes it.</summary>
internal sealed record FlowDiagram(string Name, IReadOnlyList<DiagramNode> Nodes, IReadOnlyList<DiagramArrow> Arrows)
{
    /// <summary>Describes the diagram in the DOT language of Graphviz.</summary>
    public string ToDot() => DotWriter.Write(this);

    /// <summary>Describes the diagram as a Mermaid flowchart.</summary>
    public string ToMermaid() => MermaidWriter.Write(this);
}

/// <summary>A box for a family of states, or else a point: the outside, or the junction of a flow's terms.</summary>
/// <param name="Id">The node's position in <see cref="FlowDiagram.Nodes"/>.</param>
/// <param name="State">The family of a box. A point has none.</param>
/// <param name="Label">The family's name with its dimensions.</param>
/// <param name="Caption">The family's equation, or else its description.</param>
/// <param name="IsJunction">Whether a point is drawn. The outside is not.</param>
internal sealed record DiagramNode(int Id, Symbol? State, string Label, string? Caption = null, bool IsJunction = false)
{
    public bool IsPoint => State is null;

    /// <summary>The text of a box, line by line.</summary>
    public string[] TextLines() => Caption is null ? [Label] : [Label, Caption];
}

/// <summary>An arrow moves people, unless it is dashed. Then its source only influences a rate.</summary>
internal sealed record DiagramArrow(DiagramNode From, DiagramNode To, string Label, bool IsDashed = false);
