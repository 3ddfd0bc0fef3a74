using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Families laid end to end in an array. A family starts at its offset, and an element has a position within its
/// family. The two add up to the element's address.
/// </summary>
/// <param name="start">The offset of the first family.</param>
internal sealed class ArrayLayout(int start = 0)
{
    private readonly Dictionary<Symbol, int> offsets = [];
    private readonly List<Symbol> symbols = [];

    /// <summary>The address just past the last family.</summary>
    public int End { get; private set; } = start;

    public IReadOnlyList<Symbol> Symbols => symbols;

    /// <summary>The offset of a family.</summary>
    public int this[Symbol symbol] => offsets[symbol];

    public static ArrayLayout Of(IEnumerable<Symbol> symbols, int start = 0)
    {
        var layout = new ArrayLayout(start);
        layout.AddRange(symbols);
        return layout;
    }

    /// <summary>An element's position within its family, in row-major order and in terms of its subscripts.</summary>
    public static Expr PositionInFamily(Expr element)
    {
        var position = Expr.Zero;
        for (int axis = 0; axis < element.Args.Length; axis++)
        {
            var dimension = element.Symbol.Dimensions[axis];
            position = position * dimension.Count + element.Args[axis] - dimension.First;
        }
        return position;
    }

    public void Add(Symbol symbol)
    {
        offsets.Add(symbol, End);
        symbols.Add(symbol);
        End = checked(End + symbol.Size);
    }

    public void AddRange(IEnumerable<Symbol> families)
    {
        foreach (var family in families)
            Add(family);
    }

    public bool Contains(Symbol symbol) => offsets.ContainsKey(symbol);

    public int AddressOf(Symbol family, int position) => offsets[family] + position;

    /// <summary>The element's <see cref="Addresses"/>, one for each combination of the indices.</summary>
    public int[] AddressesOf(Expr element, Symbol[] indices, Expr guard) =>
        Addresses.Of(indices, guard, element, offsets[element.Symbol]);

    /// <summary>Describes the layout to the runtime.</summary>
    public FamilyTable Names() => new([.. symbols.Select(symbol => symbol.ToFamily(offsets[symbol]))]);
}
