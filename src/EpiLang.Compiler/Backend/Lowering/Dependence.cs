using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>That each target of a statement reads one Ref, over the statement's indices and those of its sum.</summary>
internal sealed record Dependence(Symbol[] Indices, Expr Guard, WriteTarget Target, Expr Term, Expr Variable)
{
    public Expr Slope => Target.Factor * Derivative.Partial(Term, Variable);

    /// <summary>The statements must be lifted. Only Refs that change with the given thing count.</summary>
    public static IEnumerable<Dependence> Of(IEnumerable<LoopStatement> statements, Depends through = Depends.State) =>
        from statement in statements
        let sum = LetGraph.Unwrap(statement.Value)
        from variable in Expr.Subexpressions([sum.Term], throughLets: false)
        where variable.Op == Op.Ref && variable.DependsOn(through)
        from target in statement.Targets
        select new Dependence([.. statement.Indices, .. sum.Indices], statement.Guard, target, sum.Term, variable);

    public int[] Rows(Func<Symbol, int> offsetOf) =>
        Addresses.Of(Indices, Guard, Target.Element, offsetOf(Target.Element.Symbol));

    public int[] Columns(Func<Symbol, int> offsetOf) =>
        Addresses.Of(Indices, Guard, Variable, offsetOf(Variable.Symbol));
}
