using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A flow or an equation, in the one form that the rates of change are built from.</summary>
/// <param name="Indices">The indices that it runs over.</param>
/// <param name="Guard">The condition on the indices under which it applies.</param>
/// <param name="Value">Its rate.</param>
/// <param name="Changes">The states that it changes, each by its count times the rate.</param>
internal sealed record Contribution(Symbol[] Indices, Expr Guard, Expr Value, IReadOnlyList<Term> Changes)
{
    public static Contribution Of(Flow flow) => new(flow.Indices, flow.Guard, flow.Value, flow.Changes);

    public static Contribution Of(Equation equation)
    {
        var change = new Term(equation.State.At(equation.Indices), Count: 1);
        return new Contribution(equation.Indices, Expr.True, equation.Value, [change]);
    }
}
