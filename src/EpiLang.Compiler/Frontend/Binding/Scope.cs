using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The indices that an expression can use at its place, and what is known about them there.</summary>
/// <param name="Indices">The indices in scope, innermost last.</param>
/// <param name="Guard">The conditions on those indices, from the enclosing 'where' clauses and 'if's.</param>
internal sealed record Scope(Symbol[] Indices, Expr Guard)
{
    public static readonly Scope Top = new([], Expr.True);

    /// <summary>The indices of the family that is being given values. A list or a table runs over these.</summary>
    public Symbol[] TargetIndices { get; init; } = [];

    /// <summary>Set only inside a sum without 'in', such as sum(S + I).</summary>
    public ImplicitIndices? ImplicitIndices { get; init; }

    /// <summary>Whether this is within an 'observe' statement, where an unknown name may mean a column.</summary>
    public bool IsInObservation { get; init; }

    public Dimension[] TargetShape => Array.ConvertAll(TargetIndices, index => index.Range);

    public Symbol? FindIndex(string name) => Array.FindLast(Indices, index => index.Name == name);

    public Scope WithIndex(Symbol index) => this with { Indices = [.. Indices, index] };

    /// <summary>The scope in which a condition holds. Only its compile-time part joins the guard.</summary>
    public Scope Assuming(Expr condition) => this with { Guard = Expr.And(Guard, CompileTimePart(condition)) };

    /// <summary>The conjuncts of a condition that read only indices and constants.</summary>
    public static Expr CompileTimePart(Expr condition) =>
        Expr.And(Array.FindAll(Conjuncts(condition), part => part.Depends == Depends.None));

    /// <summary>The conjuncts of a condition that read parameters, states or the time.</summary>
    public static Expr RunTimePart(Expr condition) =>
        Expr.And(Array.FindAll(Conjuncts(condition), part => part.Depends != Depends.None));

    private static Expr[] Conjuncts(Expr condition) => condition.Op == Op.And ? condition.Args : [condition];
}
