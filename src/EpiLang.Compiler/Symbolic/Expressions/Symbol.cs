using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>In the order in which factors are written.</summary>
internal enum SymbolKind
{
    /// <summary>The step h of a Newton matrix, or a stand-in for a name that is wrong.</summary>
    Placeholder,

    /// <summary>Numbers known when compiling.</summary>
    Data,
    Parameter,

    /// <summary>A value that the runtime sets between stretches of time.</summary>
    SegmentInput,
    Index,
    Time,
    Let,
    Compartment,
    State,

    /// <summary>A value that the runtime sets for each evaluation.</summary>
    EvaluationInput,

    /// <summary>A part of a routine's result.</summary>
    Result,
}

/// <summary>What an expression's value can change with.</summary>
[Flags]
internal enum Depends
{
    None = 0,
    Parameter = 1,
    Time = 2,
    State = 4,
    Incidence = 8,

    /// <summary>It holds a mistake that was already reported.</summary>
    Invalid = 16,

    /// <summary>It is linear in a direction through the states.</summary>
    Direction = 32,
    Varying = Time | State,
}

/// <summary>A family's value as a function of its indices.</summary>
internal sealed record Definition(Symbol[] Indices, Expr Body)
{
    public Expr At(IReadOnlyList<Expr> values) =>
        Indices.Length == 0
            ? Body
            : Body.Substitute(
                Indices
                    .Select((index, axis) => (index, axis))
                    .ToDictionary(pair => Expr.Ref(pair.index), pair => values[pair.axis])
            );
}

/// <summary>A family of values, a scalar being a family of one. Two symbols are the same only if they are one object.</summary>
internal sealed class Symbol
{
    private static long created;

    public static readonly Symbol Time = new("t", SymbolKind.Time);

    public static readonly Symbol Pi = new("pi", SymbolKind.Data) { Data = [Math.PI] };

    public Symbol(string name, SymbolKind kind, params IReadOnlyList<Dimension> dimensions)
    {
        (Name, Kind, Dimensions, Serial) = (name, kind, dimensions, Interlocked.Increment(ref created));
        Size = Dimension.SizeOf(dimensions);
        Depends = kind switch
        {
            SymbolKind.Data or SymbolKind.Index => Depends.None,
            SymbolKind.Time => Depends.Time,
            SymbolKind.Compartment or SymbolKind.State or SymbolKind.EvaluationInput => Depends.State,
            _ => Depends.Parameter,
        };
    }

    public string Name { get; }

    public SymbolKind Kind { get; }

    /// <summary>For an index, the one dimension that it runs over.</summary>
    public IReadOnlyList<Dimension> Dimensions { get; }

    public int Size { get; }

    public long Serial { get; }

    public Depends Depends { get; init; }

    /// <summary>Set for a let, which makes an expression complete in itself.</summary>
    public Definition? Definition { get; private init; }

    public double[]? Data { get; init; }

    public Place? Place { get; init; }

    public string? Description { get; init; }

    public Dimension Range => Dimensions[0];

    public bool IsState => Kind is SymbolKind.Compartment or SymbolKind.State;

    /// <summary>A scalar's value.</summary>
    public Expr Value => Expr.Ref(this);

    public static Symbol Let(string name, Definition definition, Place? place = null, string? description = null) =>
        new(name, SymbolKind.Let, Array.ConvertAll(definition.Indices, index => index.Range))
        {
            Definition = definition,
            Depends = definition.Body.Depends,
            Place = place,
            Description = description,
        };

    public static Symbol Index(string name, Dimension range) => new(name, SymbolKind.Index, range);

    /// <summary>A scalar or family that holds this expression, read at the expression's own indices.</summary>
    public static Expr NewLet(string name, Expr body, Symbol[]? indices = null) =>
        Let(name, new Definition(indices ??= body.FreeIndices, body)).At(indices);

    public Expr At(Symbol[] indices) => Expr.Ref(this, Array.ConvertAll(indices, index => index.Value));

    public Symbol[] NewIndices() =>
        [.. Dimensions.Select((dimension, axis) => Index($"{(char)('i' + axis % 17)}", dimension))];

    public Expr Element(int element) =>
        Expr.Ref(this, [.. Dimension.ValuesAt(Dimensions, element).Select(value => (Expr)value)]);

    public IEnumerable<Expr> Elements => Enumerable.Range(0, Size).Select(Element);

    public Family Family(int offset = 0) => new(Name, Dimensions, offset, Place, Description);

    public override string ToString() => Name;
}
