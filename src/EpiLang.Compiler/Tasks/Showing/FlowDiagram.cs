using System.Text;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>A box for a family of states; without one, a point: the outside, or where the terms of a flow meet.</summary>
internal sealed record DiagramNode(
    int Id,
    Symbol? State,
    string Label,
    string? Caption = null,
    bool IsJunction = false
);

/// <summary>A dashed arrow moves nobody out of its source: that only drives it.</summary>
internal sealed record DiagramArrow(DiagramNode From, DiagramNode To, string Label, bool IsDashed = false);

/// <summary>The boxes and arrows of a model, and the languages that describe them.</summary>
internal sealed class FlowDiagram
{
    private readonly string name;
    private readonly Dictionary<Symbol, DiagramNode> boxes = [];

    public FlowDiagram(CheckedModel model)
    {
        name = model.Name;
        foreach (var state in model.States)
        {
            string strata =
                state.Dimensions.Count == 0
                    ? ""
                    : $"[{string.Join(", ", state.Dimensions.Select(dimension => dimension.Name))}]";
            string? rule =
                model.Equations.FirstOrDefault(equation => equation.State == state) is { } own
                && own.Value is not { Op: Op.Ref, Symbol.Name: [.., '\''] }
                    ? $"{state.Name}' = {TextNotation.Format(ReadableForm.Of(own.Value))}"
                    : null;
            Nodes.Add(
                boxes[state] = new DiagramNode(Nodes.Count, state, state.Name + strata, rule ?? state.Description)
            );
        }
        foreach (var flow in model.Flows)
            Add(flow);
        foreach (var equation in model.Equations)
            Arrows.AddRange(
                Expr.SymbolsRead(equation.Value)
                    .Where(read => read != equation.State && boxes.ContainsKey(read))
                    .Select(read => new DiagramArrow(boxes[read], boxes[equation.State], "", IsDashed: true))
            );
        foreach (
            var (written, move) in model.Events.SelectMany(e =>
                e.Actions.OfType<MoveAction>().Select(move => (e.Place.Text, move))
            )
        )
            Arrows.Add(
                new(boxes[move.From.Symbol], boxes[move.To.Symbol], $"{TextNotation.Format(move.Amount)}, {written}")
            );
    }

    public List<DiagramNode> Nodes { get; } = [];

    public List<DiagramArrow> Arrows { get; } = [];

    public string ToDot()
    {
        static string Quoted(params string?[] lines) =>
            $"\"{string.Join("\\n", lines.OfType<string>().Select(line => line.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("&", "&amp;")))}\"";
        var text = new StringBuilder($"digraph {Quoted(name)} {{\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
        foreach (var node in Nodes)
            text.Append(
                node.State is null
                    ? $"  n{node.Id} [shape=point, label=\"\"{(node.IsJunction ? "" : ", style=invis")}];\n"
                    : $"  n{node.Id} [label={Quoted(node.Label, node.Caption)}];\n"
            );
        foreach (var arrow in Arrows)
            text.Append("  n")
                .Append(arrow.From.Id)
                .Append(" -> n")
                .Append(arrow.To.Id)
                .Append(" [label=")
                .Append(Quoted(arrow.Label))
                .Append(arrow.IsDashed ? ", style=dashed];\n" : "];\n");
        return text.Append("}\n").ToString();
    }

    public string ToMermaid()
    {
        // Mermaid reads HTML and Markdown in its labels, even in quotes.
        static string Quoted(params string?[] lines) =>
            $"\"{string.Join("<br>", lines.OfType<string>().Select(line => string.Concat(line.Select(c => c == '*' ? "·" : "\"#<>&`|\\$".Contains(c) || char.IsControl(c) ? $"#{(int)c};" : c.ToString()))))}\"";
        var lines = Nodes
            .Select(node =>
                node.State is null ? $"  n{node.Id}((\" \"))" : $"  n{node.Id}({Quoted(node.Label, node.Caption)})"
            )
            .Concat(
                Arrows.Select(arrow =>
                    $"  n{arrow.From.Id} {(arrow.IsDashed ? "-.->" : "-->")}{(arrow.Label.Length == 0 ? "" : $"|{Quoted(arrow.Label)}|")} n{arrow.To.Id}"
                )
            );
        return $"flowchart LR\n{string.Join('\n', lines)}\n";
    }

    private void Add(Flow flow)
    {
        string rate = TextNotation.Format(ReadableForm.Of(flow.Value));
        var (losses, gains) = (
            flow.Changes.Where(term => term.Count.Sign < 0).ToList(),
            flow.Changes.Where(term => term.Count.Sign > 0).ToList()
        );
        DiagramNode Box(Term term) => boxes[term.Element.Symbol];
        DiagramNode Point(bool isJunction = false)
        {
            Nodes.Add(new DiagramNode(Nodes.Count, null, "", IsJunction: isJunction));
            return Nodes[^1];
        }
        if (flow.Changes.Count == 0)
            return;
        if (losses.Count <= 1 && gains.Count <= 1 && flow.Changes.All(term => term.Count.Abs().IsOne))
        {
            var driver = losses.Count == 0 ? flow.Sources.FirstOrDefault(term => Box(term) != Box(gains[0])) : null;
            Arrows.Add(
                new(
                    (losses.FirstOrDefault() ?? driver) is { } source ? Box(source) : Point(),
                    gains is [var target] ? Box(target) : Point(),
                    rate,
                    IsDashed: driver is not null
                )
            );
            return;
        }
        var junction = Point(isJunction: true);
        string Label(Term term) =>
            term == flow.Changes[0] ? TextNotation.Format(ReadableForm.Of(term.Count.Abs() * flow.Value))
            : term.Count.Abs().IsOne ? ""
            : $"× {term.Count.Abs()}";
        Arrows.AddRange([
            .. losses.Select(term => new DiagramArrow(Box(term), junction, Label(term))),
            .. gains.Select(term => new DiagramArrow(junction, Box(term), Label(term))),
        ]);
    }
}
