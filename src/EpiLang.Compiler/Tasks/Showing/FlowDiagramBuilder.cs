using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Draws a box for each family of states, and arrows for the flows, equations and events.</summary>
internal sealed class FlowDiagramBuilder
{
    private readonly List<DiagramNode> nodes = [];
    private readonly List<DiagramArrow> arrows = [];
    private readonly Dictionary<Symbol, DiagramNode> boxes = [];
    private readonly Notation notation;

    private FlowDiagramBuilder(Notation notation) => this.notation = notation;

    public static FlowDiagram Build(CheckedModel model)
    {
        var builder = new FlowDiagramBuilder(TextNotation.Instance.WithDatesFrom(model.Settings.Origin));
        foreach (var state in model.States)
            builder.AddBox(state, caption: builder.EquationCaption(state, model) ?? state.Description);
        foreach (var flow in model.Flows)
            builder.AddFlow(flow);
        foreach (var equation in model.Equations)
            builder.AddInfluences(equation);
        foreach (var modelEvent in model.Events)
            builder.AddMoves(modelEvent);
        return new FlowDiagram(model.Name, builder.nodes, builder.arrows);
    }

    private string? EquationCaption(Symbol state, CheckedModel model)
    {
        var equation = model.Equations.FirstOrDefault(equation => equation.State == state);
        if (equation is null)
            return null;

        // An equation for x'' gives x a generated equation that would read x' = x'.
        bool isTrivial = equation.Value.Op == Op.Ref && equation.Value.Symbol.Name.EndsWith('\'');
        return isTrivial ? null : $"{state.Name}' = {FormatRate(equation.Value)}";
    }

    private void AddBox(Symbol state, string? caption)
    {
        string dimensions = string.Join(", ", state.Dimensions.Select(dimension => dimension.Name));
        string label = state.Dimensions.Count == 0 ? state.Name : $"{state.Name}[{dimensions}]";

        var box = new DiagramNode(nodes.Count, state, label, caption);
        nodes.Add(box);
        boxes[state] = box;
    }

    private void AddFlow(Flow flow)
    {
        if (flow.Changes.Count == 0)
            return;

        List<Term> losses = [.. flow.Changes.Where(term => term.Count.Sign < 0)];
        List<Term> gains = [.. flow.Changes.Where(term => term.Count.Sign > 0)];
        bool movesOnePerson = losses.Count <= 1 && gains.Count <= 1 && flow.Changes.All(term => term.Count.Abs().IsOne);
        if (movesOnePerson)
            AddSingleArrow(flow, losses.FirstOrDefault(), gains.FirstOrDefault());
        else
            AddArrowsThroughJunction(flow, losses, gains);
    }

    private void AddSingleArrow(Flow flow, Term? loss, Term? gain)
    {
        // In a flow such as I -> I + W nobody leaves I, so the arrow from I is dashed.
        var influence = loss is null
            ? flow.Sources.FirstOrDefault(source => source.Element.Symbol != gain?.Element.Symbol)
            : null;

        var from = BoxOrOutside(loss ?? influence);
        var to = BoxOrOutside(gain);
        arrows.Add(new DiagramArrow(from, to, FormatRate(flow.Value), IsDashed: influence is not null));
    }

    private void AddArrowsThroughJunction(Flow flow, List<Term> losses, List<Term> gains)
    {
        var junction = AddPoint(isJunction: true);
        foreach (var loss in losses)
            arrows.Add(new DiagramArrow(boxes[loss.Element.Symbol], junction, JunctionLabel(flow, loss)));
        foreach (var gain in gains)
            arrows.Add(new DiagramArrow(junction, boxes[gain.Element.Symbol], JunctionLabel(flow, gain)));
    }

    /// <summary>The first arrow of a flow shows the rate. The others show only a count that is not 1.</summary>
    private string JunctionLabel(Flow flow, Term change)
    {
        var count = change.Count.Abs();
        if (change == flow.Changes[0])
            return FormatRate(count * flow.Value);
        return count.IsOne ? "" : $"× {count}";
    }

    /// <summary>Adds a dashed arrow from each other state that the equation reads.</summary>
    private void AddInfluences(Equation equation)
    {
        foreach (var symbol in Expr.SymbolsRead(equation.Value))
        {
            if (symbol != equation.State && boxes.TryGetValue(symbol, out var from))
                arrows.Add(new DiagramArrow(from, boxes[equation.State], Label: "", IsDashed: true));
        }
    }

    private void AddMoves(ModelEvent modelEvent)
    {
        string trigger = modelEvent.Place.Text;
        foreach (var move in modelEvent.Actions.OfType<MoveAction>())
        {
            string label = $"{TextNotation.Format(move.Amount)}, {trigger}";
            arrows.Add(new DiagramArrow(boxes[move.From.Symbol], boxes[move.To.Symbol], label));
        }
    }

    /// <summary>Without a term, this adds a point for the outside. Each arrow gets its own.</summary>
    private DiagramNode BoxOrOutside(Term? term) =>
        term is null ? AddPoint(isJunction: false) : boxes[term.Element.Symbol];

    private DiagramNode AddPoint(bool isJunction)
    {
        var point = new DiagramNode(nodes.Count, State: null, Label: "", IsJunction: isJunction);
        nodes.Add(point);
        return point;
    }

    private string FormatRate(Expr rate) => notation.Print(ReadableForm.Of(rate));
}
