using EpiLang.Compiler.Symbolic;

namespace EpiLang.Compiler.Lowering;

/// <summary>That each target of a statement reads one Ref, over the statement's indices and those of its sum.</summary>
internal sealed record Dependence(Symbol[] Indices, Expr Guard, Target Target, Expr Term, Expr Variable)
{
    public Expr Slope => Target.Factor * Derivative.Partial(Term, Variable);

    /// <summary>The statements must be lifted. Only Refs that change with the given thing count.</summary>
    public static IEnumerable<Dependence> Of(IEnumerable<Statement> statements, Depends through = Depends.State) =>
        from statement in statements
        let sum = LetGraph.Unwrap(statement.Value)
        from variable in Expr.Parts([sum.Term], throughLets: false)
        where variable.Op == Op.Ref && variable.Has(through)
        from target in statement.Targets
        select new Dependence([.. statement.Indices, .. sum.Indices], statement.Guard, target, sum.Term, variable);

    public int[] Rows(Func<Symbol, int> offsetOf) => Addresses.Of(Indices, Guard, Target.Element, offsetOf(Target.Element.Symbol));

    public int[] Columns(Func<Symbol, int> offsetOf) => Addresses.Of(Indices, Guard, Variable, offsetOf(Variable.Symbol));
}
