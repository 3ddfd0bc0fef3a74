using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// A nest of loops, which is the only kind of statement in a routine. For each combination of the indices that the
/// guard admits, it computes the value and writes it to every target.
/// </summary>
internal sealed record LoopStatement(Symbol[] Indices, Expr Guard, Expr Value, params WriteTarget[] Targets)
{
    /// <summary>Whether the value reads what earlier combinations wrote, which rules out SIMD vectors.</summary>
    public bool IsSequential { get; init; }

    public static LoopStatement Set(Expr element, Symbol[] indices, Expr value, Expr? guard = null) =>
        new(indices, guard ?? Expr.True, value, new WriteTarget(element, WriteMode.Set, Factor: 1));

    /// <summary>The statement that sets every element of a family.</summary>
    public static LoopStatement Defining(Symbol symbol, Definition definition) =>
        Set(symbol.At(definition.Indices), definition.Indices, definition.Body);

    /// <summary>The statement that adds a flow or an equation to the rates of the states that it changes.</summary>
    public static LoopStatement Adding(Contribution contribution)
    {
        var targets = contribution.Changes.Select(term => new WriteTarget(term.Element, WriteMode.Add, term.Count));
        return new LoopStatement(contribution.Indices, contribution.Guard, contribution.Value, [.. targets]);
    }
}

/// <summary>An element that receives a statement's value, multiplied by the factor.</summary>
internal sealed record WriteTarget(Expr Element, WriteMode Mode, Rational Factor);

/// <summary>How a new value is combined with the one that its target holds.</summary>
internal enum WriteMode
{
    Set,
    Add,

    /// <summary>The smaller of the two is kept.</summary>
    Min,
}
