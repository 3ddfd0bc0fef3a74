using EpiLang.Compiler.Checked;
using EpiLang.Compiler.Symbolic;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Lowering;

internal enum Write
{
    Set,
    Add,
    Min,
}

/// <summary>Where a statement's value goes, times the factor.</summary>
internal sealed record Target(Expr Element, Write Write, Rational Factor);

/// <summary>For each combination of the indices that the guard admits, a value goes to some targets.</summary>
internal sealed record Statement(Symbol[] Indices, Expr Guard, Expr Value, params Target[] Targets)
{
    /// <summary>Whether the value reads what earlier combinations wrote, which rules out vectors.</summary>
    public bool IsSequential { get; init; }

    public static Statement Set(Expr element, Symbol[] indices, Expr value, Expr? guard = null) => new(indices, guard ?? Expr.True, value, new Target(element, Write.Set, 1));

    public static Statement Defining(Symbol symbol, Definition definition) => Set(symbol.At(definition.Indices), definition.Indices, definition.Body);

    public static Statement Adding(Contribution contribution) =>
        new(contribution.Indices, contribution.Guard, contribution.Value, [.. contribution.Changes.Select(term => new Target(term.Element, Write.Add, term.Count))]);
}

/// <summary>Families laid end to end in an array.</summary>
internal sealed class Layout(int start = 0)
{
    private readonly Dictionary<Symbol, int> offsets = [];
    private readonly List<Symbol> symbols = [];

    public int End { get; private set; } = start;

    public IReadOnlyList<Symbol> Symbols => symbols;

    public int this[Symbol symbol] => offsets[symbol];

    public static Layout Of(IEnumerable<Symbol> symbols, int start = 0)
    {
        var layout = new Layout(start);
        foreach (var symbol in symbols) layout.Add(symbol);
        return layout;
    }

    /// <summary>An element's position within its family.</summary>
    public static Expr Position(Expr element)
    {
        var position = Expr.Zero;
        for (int axis = 0; axis < element.Args.Length; axis++) position = position * element.Symbol.Dimensions[axis].Count + element.Args[axis] - element.Symbol.Dimensions[axis].First;
        return position;
    }

    public int Add(Symbol symbol)
    {
        offsets.Add(symbol, End);
        symbols.Add(symbol);
        End = checked(End + symbol.Size);
        return End - symbol.Size;
    }

    public bool Holds(Symbol symbol) => offsets.ContainsKey(symbol);

    public FamilyTable Names() => new([.. symbols.Select(symbol => symbol.Family(offsets[symbol]))]);
}

/// <summary>What a routine does. A target whose family is in the results goes there; any other changes the state or the values.</summary>
internal sealed class Program
{
    public List<Statement> Statements { get; init; } = [];

    public Layout Results { get; init; } = new();

    /// <summary>Whether it runs in the step loop, and so is worth rearranging at the price of the last bit.</summary>
    public bool IsHot { get; init; }

    /// <summary>Whether a let waits for the statements before its first use. Otherwise all lets see the values from before.</summary>
    public bool LetsWait { get; init; }

    /// <summary>The program whose results are these families, in order.</summary>
    public static Program Giving(IEnumerable<Definition> values)
    {
        var program = new Program();
        foreach (var value in values) program.Give(value.Indices, value.Body);
        return program;
    }

    public static Program Giving(IEnumerable<Expr> values) => Giving(values.Select(value => new Definition([], value)));

    /// <summary>Appends a family to the results.</summary>
    public void Give(Symbol[] indices, Expr value, Expr? guard = null)
    {
        var result = new Symbol("result", SymbolKind.Result, Array.ConvertAll(indices, index => index.Range));
        Results.Add(result);
        Statements.Add(Statement.Set(result.At(indices), indices, value, guard));
    }

    public void Give(Expr value) => Give([], value);
}
