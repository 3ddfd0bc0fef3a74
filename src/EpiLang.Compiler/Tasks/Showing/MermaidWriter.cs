namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes a flow diagram as a Mermaid flowchart.</summary>
internal static class MermaidWriter
{
    // Mermaid reads HTML and Markdown in its labels, even in quotes.
    private const string MarkupCharacters = "\"#<>&`|\\$";

    public static string Write(FlowDiagram diagram)
    {
        string[] statements = [.. diagram.Nodes.Select(WriteNode), .. diagram.Arrows.Select(WriteArrow)];
        string body = string.Join('\n', statements.Select(statement => "  " + statement));
        return $"flowchart LR\n{body}\n";
    }

    // Single brackets give a rounded box, and double ones a circle.
    private static string WriteNode(DiagramNode node) =>
        node.IsPoint ? $"n{node.Id}((\" \"))" : $"n{node.Id}({Quote(node.TextLines())})";

    private static string WriteArrow(DiagramArrow arrow)
    {
        string line = arrow.IsDashed ? "-.->" : "-->";
        string label = arrow.Label.Length == 0 ? "" : $"|{Quote(arrow.Label)}|";
        return $"n{arrow.From.Id} {line}{label} n{arrow.To.Id}";
    }

    private static string Quote(params string[] lines)
    {
        string text = string.Join("<br>", lines.Select(Escape));
        return $"\"{text}\"";
    }

    private static string Escape(string line) => string.Concat(line.Select(EscapeCharacter));

    private static string EscapeCharacter(char character)
    {
        // Markdown would read the asterisks of a product as emphasis.
        if (character == '*')
            return "·";

        bool needsEntityCode = MarkupCharacters.Contains(character) || char.IsControl(character);
        return needsEntityCode ? $"#{(int)character};" : character.ToString();
    }
}
