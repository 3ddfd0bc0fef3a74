using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Records that a statement's target depends on a variable. It stands for one entry of a sparse Jacobian for each
/// combination of the indices: the target is the row, and the variable is the column.
/// </summary>
/// <param name="Indices">The statement's indices, and then those of its sum if its value is one.</param>
/// <param name="Guard">The statement's guard.</param>
/// <param name="Target">What the statement writes.</param>
/// <param name="Term">The statement's value, or the term of its sum.</param>
/// <param name="Variable">A Ref that the term reads.</param>
internal sealed record Dependence(Symbol[] Indices, Expr Guard, WriteTarget Target, Expr Term, Expr Variable)
{
    /// <summary>Lists the dependences of statements that have been through <see cref="LetGraph.LiftSums"/>.</summary>
    /// <param name="statements">The statements.</param>
    /// <param name="through">A Ref counts as a variable only if it changes with this.</param>
    public static IEnumerable<Dependence> FindAll(
        IEnumerable<LoopStatement> statements,
        Depends through = Depends.State
    )
    {
        foreach (var statement in statements)
        {
            var sum = LetGraph.UnwrapSums(statement.Value);
            Symbol[] indices = [.. statement.Indices, .. sum.Indices];
            foreach (var variable in VariablesIn(sum.Term, through))
            {
                foreach (var target in statement.Targets)
                    yield return new Dependence(indices, statement.Guard, target, sum.Term, variable);
            }
        }
    }

    /// <summary>The Refs written in the expression that change with the given thing. Lets are not opened.</summary>
    public static List<Expr> VariablesIn(Expr expression, Depends through)
    {
        var parts = Expr.Subexpressions([expression], throughLets: false);
        return parts.FindAll(part => part.Op == Op.Ref && part.DependsOn(through));
    }

    /// <summary>The partial derivative of the target with respect to the variable.</summary>
    public Expr Slope() => Target.Factor * Derivative.Partial(Term, Variable, keepsSlopesFinite: true);

    /// <summary>The target's <see cref="Addresses"/>, given where each family starts.</summary>
    public int[] Rows(Func<Symbol, int> offsetOf) =>
        Addresses.Of(Indices, Guard, Target.Element, offsetOf(Target.Element.Symbol));

    /// <summary>The variable's <see cref="Addresses"/>, given where each family starts.</summary>
    public int[] Columns(Func<Symbol, int> offsetOf) =>
        Addresses.Of(Indices, Guard, Variable, offsetOf(Variable.Symbol));
}
