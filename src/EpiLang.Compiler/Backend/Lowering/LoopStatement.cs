using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Lowering;

internal enum WriteMode
{
    Set,
    Add,
    Min,
}

/// <summary>Where a statement's value goes, times the factor.</summary>
internal sealed record WriteTarget(Expr Element, WriteMode Write, Rational Factor);

/// <summary>For each combination of the indices that the guard admits, a value goes to some targets.</summary>
internal sealed record LoopStatement(Symbol[] Indices, Expr Guard, Expr Value, params WriteTarget[] Targets)
{
    /// <summary>Whether the value reads what earlier combinations wrote, which rules out vectors.</summary>
    public bool IsSequential { get; init; }

    public static LoopStatement Set(Expr element, Symbol[] indices, Expr value, Expr? guard = null) =>
        new(indices, guard ?? Expr.True, value, new WriteTarget(element, WriteMode.Set, 1));

    public static LoopStatement Defining(Symbol symbol, Definition definition) =>
        Set(symbol.At(definition.Indices), definition.Indices, definition.Body);

    public static LoopStatement Adding(Contribution contribution) =>
        new(
            contribution.Indices,
            contribution.Guard,
            contribution.Value,
            [.. contribution.Changes.Select(term => new WriteTarget(term.Element, WriteMode.Add, term.Count))]
        );
}

/// <summary>Families laid end to end in an array.</summary>
internal sealed class ArrayLayout(int start = 0)
{
    private readonly Dictionary<Symbol, int> offsets = [];
    private readonly List<Symbol> symbols = [];

    public int End { get; private set; } = start;

    public IReadOnlyList<Symbol> Symbols => symbols;

    public int this[Symbol symbol] => offsets[symbol];

    public static ArrayLayout Of(IEnumerable<Symbol> symbols, int start = 0)
    {
        var layout = new ArrayLayout(start);
        foreach (var symbol in symbols)
            layout.Add(symbol);
        return layout;
    }

    /// <summary>An element's position within its family.</summary>
    public static Expr Position(Expr element)
    {
        var position = Expr.Zero;
        for (int axis = 0; axis < element.Args.Length; axis++)
            position =
                position * element.Symbol.Dimensions[axis].Count
                + element.Args[axis]
                - element.Symbol.Dimensions[axis].First;
        return position;
    }

    public int Add(Symbol symbol)
    {
        offsets.Add(symbol, End);
        symbols.Add(symbol);
        End = checked(End + symbol.Size);
        return End - symbol.Size;
    }

    public bool Contains(Symbol symbol) => offsets.ContainsKey(symbol);

    public FamilyTable Names() => new([.. symbols.Select(symbol => symbol.ToFamily(offsets[symbol]))]);
}

/// <summary>What a routine does. A target whose family is in the results goes there; any other changes the state or the values.</summary>
internal sealed class RoutineSource
{
    public List<LoopStatement> Statements { get; init; } = [];

    public ArrayLayout Results { get; init; } = new();

    /// <summary>Whether it runs in the step loop, and so is worth rearranging at the price of the last bit.</summary>
    public bool IsInStepLoop { get; init; }

    /// <summary>Whether a let waits for the statements before its first use. Otherwise all lets see the values from before.</summary>
    public bool ComputesLetsOnDemand { get; init; }

    /// <summary>The program whose results are these families, in order.</summary>
    public static RoutineSource Returning(IEnumerable<Definition> values)
    {
        var program = new RoutineSource();
        foreach (var value in values)
            program.AddResult(value.Indices, value.Body);
        return program;
    }

    public static RoutineSource Returning(IEnumerable<Expr> values) =>
        Returning(values.Select(value => new Definition([], value)));

    /// <summary>Appends a family to the results.</summary>
    public void AddResult(Symbol[] indices, Expr value, Expr? guard = null)
    {
        var result = new Symbol("result", SymbolKind.Result, Array.ConvertAll(indices, index => index.Range));
        Results.Add(result);
        Statements.Add(LoopStatement.Set(result.At(indices), indices, value, guard));
    }

    public void AddResult(Expr value) => AddResult([], value);
}
