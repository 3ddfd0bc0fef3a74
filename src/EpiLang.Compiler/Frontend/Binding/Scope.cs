using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>What an expression can see at its place.</summary>
/// <param name="Indices">The indices in reach, innermost last.</param>
/// <param name="Guard">What is known of them here, from 'where' and 'if'.</param>
internal sealed record Scope(Symbol[] Indices, Expr Guard)
{
    public static readonly Scope Top = new([], Expr.True);

    /// <summary>The indices of the family being given values, which a list or a table runs over.</summary>
    public Symbol[] Shape { get; init; } = [];

    /// <summary>Inside sum(...) without 'in': the indices that families named without theirs run over.</summary>
    public ImplicitIndices? Implicit { get; init; }

    public Symbol? Find(string name) => Array.FindLast(Indices, index => index.Name == name);

    public Scope With(Symbol index) => this with { Indices = [.. Indices, index] };

    public Scope Knowing(Expr condition) => this with { Guard = Expr.And(Guard, Split(condition).OnIndices) };

    /// <summary>The part of a condition that is settled when compiling, and the rest.</summary>
    public static (Expr OnIndices, Expr Other) Split(Expr condition)
    {
        var parts = (condition.Op == Op.And ? condition.Args : [condition]).ToLookup(part =>
            part.Depends == Depends.None
        );
        return (Expr.And(parts[true]), Expr.And(parts[false]));
    }
}

internal sealed class ImplicitIndices
{
    private readonly List<Symbol> all = [];

    public Symbol[] All => [.. all];

    /// <summary>For each family met, the indices that it took.</summary>
    public List<HashSet<Symbol>> Uses { get; } = [];

    public Symbol Take(Dimension dimension, HashSet<Symbol> takenByThisFamily)
    {
        var index = all.Find(known => known.Range == dimension && !takenByThisFamily.Contains(known));
        if (index is null)
            all.Add(index = Symbol.Index($"{(char)('i' + all.Count % 17)}", dimension));
        takenByThisFamily.Add(index);
        return index;
    }
}
