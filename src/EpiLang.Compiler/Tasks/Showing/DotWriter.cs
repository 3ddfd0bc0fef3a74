namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes a flow diagram in the DOT language of Graphviz.</summary>
internal static class DotWriter
{
    public static string Write(FlowDiagram diagram)
    {
        string[] statements =
        [
            "rankdir=LR",
            "node [shape=box, style=rounded]",
            .. diagram.Nodes.Select(WriteNode),
            .. diagram.Arrows.Select(WriteArrow),
        ];
        string body = string.Concat(statements.Select(statement => $"  {statement};\n"));
        return $"digraph {Quote(diagram.Name)} {{\n{body}}}\n";
    }

    private static string WriteNode(DiagramNode node)
    {
        if (!node.IsPoint)
            return $"n{node.Id} [label={Quote(node.TextLines())}]";

        string style = node.IsJunction ? "" : ", style=invis";
        return $"n{node.Id} [shape=point, label=\"\"{style}]";
    }

    private static string WriteArrow(DiagramArrow arrow)
    {
        string style = arrow.IsDashed ? ", style=dashed" : "";
        return $"n{arrow.From.Id} -> n{arrow.To.Id} [label={Quote(arrow.Label)}{style}]";
    }

    private static string Quote(params string[] lines)
    {
        string text = string.Join(@"\n", lines.Select(Escape));
        return $"\"{text}\"";
    }

    // Graphviz reads HTML entities in a label, so an ampersand needs escaping too.
    private static string Escape(string line) => line.Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("&", "&amp;");
}
