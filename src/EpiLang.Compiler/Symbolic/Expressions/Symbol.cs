using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// A named family of values that expressions can read; a scalar is a family of one. Two symbols are the same only if
/// they are one object, whatever their names.
/// </summary>
internal sealed class Symbol(string name, SymbolKind kind, params IReadOnlyList<Dimension> dimensions)
{
    // Generated indices are named i, j, k and so on, and start again from i after this many letters.
    private const int IndexLetterCount = 17;

    private static long lastSerial;

    public static readonly Symbol Time = new("t", SymbolKind.Time);

    public static readonly Symbol Pi = new("pi", SymbolKind.Data) { Data = [Math.PI] };

    public string Name { get; } = name;

    public SymbolKind Kind { get; } = kind;

    /// <summary>The dimensions of the family. For an index, this is the one dimension that it runs over.</summary>
    public IReadOnlyList<Dimension> Dimensions { get; } = dimensions;

    /// <summary>Numbers the symbols in the order of their creation, which decides the order of terms.</summary>
    public long Serial { get; } = Interlocked.Increment(ref lastSerial);

    /// <summary>The number of elements in the family.</summary>
    public int Size { get; } = Dimension.SizeOf(dimensions);

    public Depends Depends { get; init; } = DefaultDependencies(kind);

    /// <summary>A let carries its definition, so an expression can be understood without its model.</summary>
    public Definition? Definition { get; private init; }

    /// <summary>The value of each element, for a symbol of the kind <see cref="SymbolKind.Data"/>.</summary>
    public double[]? Data { get; init; }

    /// <summary>Where the model declares the symbol, if it does.</summary>
    public Place? Place { get; init; }

    public string? Description { get; init; }

    /// <summary>The dimension that an index runs over.</summary>
    public Dimension Range => Dimensions[0];

    public bool IsState => Kind is SymbolKind.Compartment or SymbolKind.State;

    /// <summary>The expression that reads a scalar or an index.</summary>
    public Expr Value => Expr.Ref(this);

    public IEnumerable<Expr> Elements => Enumerable.Range(0, Size).Select(Element);

    public static Symbol Index(string name, Dimension range) => new(name, SymbolKind.Index, range);

    public static Symbol Let(string name, Definition definition, Place? place = null, string? description = null)
    {
        var dimensions = Array.ConvertAll(definition.Indices, index => index.Range);
        return new Symbol(name, SymbolKind.Let, dimensions)
        {
            Definition = definition,
            Depends = definition.Body.Depends,
            Place = place,
            Description = description,
        };
    }

    /// <summary>
    /// Puts an expression in a new let, and returns the expression that reads the let in its place. The let is a family
    /// over the given indices, or by default over the body's free indices.
    /// </summary>
    public static Expr NewLet(string name, Expr body, Symbol[]? indices = null)
    {
        indices ??= body.FreeIndices;
        var let = Let(name, new Definition(indices, body));
        return let.At(indices);
    }

    /// <summary>The expression that reads the family at these indices.</summary>
    public Expr At(Symbol[] indices) => Expr.Ref(this, Array.ConvertAll(indices, index => index.Value));

    /// <summary>The expression that reads the element at this position, counted from 0 in row-major order.</summary>
    public Expr Element(int element)
    {
        var indexValues = Dimension.ValuesAt(Dimensions, element);
        return Expr.Ref(this, [.. indexValues.Select(value => (Expr)value)]);
    }

    /// <summary>A new index for each dimension.</summary>
    public Symbol[] NewIndices()
    {
        var indices = new Symbol[Dimensions.Count];
        for (int axis = 0; axis < indices.Length; axis++)
        {
            char letter = (char)('i' + axis % IndexLetterCount);
            indices[axis] = Index(letter.ToString(), Dimensions[axis]);
        }
        return indices;
    }

    /// <summary>Describes the symbol to the runtime, which keeps its elements from this offset on.</summary>
    public Family ToFamily(int offset = 0) => new(Name, Dimensions, offset, Place, Description);

    public override string ToString() => Name;

    private static Depends DefaultDependencies(SymbolKind kind) =>
        kind switch
        {
            SymbolKind.Data or SymbolKind.Index => Depends.None,
            SymbolKind.Time => Depends.Time,
            SymbolKind.Compartment or SymbolKind.State or SymbolKind.EvaluationInput => Depends.State,
            _ => Depends.Parameter,
        };
}
