namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// An immutable expression in normal form. Equal expressions are one object, so == compares them and shared parts are
/// found by reference. They are made only by the operators and static methods, which simplify as they build.
/// The algebra is our own because models need min, max, if and indexed sums, which the libraries lack.
/// </summary>
internal sealed partial class Expr
{
    // Sharing can make a tree exponentially larger than its memory. Half the range lets two sizes be added safely.
    private const int MaxTreeSize = int.MaxValue / 2;

    public static readonly Expr Zero = 0;
    public static readonly Expr One = 1;
    public static readonly Expr True = Intern(Op.And, []);
    public static readonly Expr False = Intern(Op.Or, []);

    private readonly int hash;

    private Expr(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function, int hash)
    {
        Op = op;
        Args = args;
        Number = number;
        SymbolOrNull = symbol;
        FunctionOrNull = function;
        this.hash = hash;

        // These are computed once, from the arguments' own, so that no query has to walk the tree.
        Depends = CombineDependencies();
        FreeIndices = CombineFreeIndices();
        Depth = MeasureDepth();
        TreeSize = MeasureTreeSize();
    }

    public Op Op { get; }

    public Expr[] Args { get; }

    /// <summary>A number's value, a product's coefficient or a sum's constant term. It is 0 for the rest.</summary>
    public Rational Number { get; }

    public Symbol? SymbolOrNull { get; }

    public Function? FunctionOrNull { get; }

    /// <summary>The symbol that a Ref reads, or the index of a Sum.</summary>
    public Symbol Symbol => SymbolOrNull ?? throw new InvalidOperationException($"{Op} has no symbol.");

    public Function Function => FunctionOrNull ?? throw new InvalidOperationException($"{Op} has no function.");

    public Depends Depends { get; }

    /// <summary>The indices that occur here and that no sum in the expression binds, outermost first.</summary>
    public Symbol[] FreeIndices { get; }

    /// <summary>The height of the tree, counting the bodies of the lets that it reads.</summary>
    public int Depth { get; }

    /// <summary>The number of nodes that printing would write. A shared part counts each time it occurs.</summary>
    public int TreeSize { get; }

    /// <summary>Expressions hold only rational numbers, so this and NaN are written as results of operations.</summary>
    public static Expr Infinity => One / Zero;

    public static Expr NotANumber => Zero / Zero;

    public bool IsNumber => Op == Op.Number;

    public bool IsZero => this == Zero;

    public bool IsCondition => Op >= Op.And;

    public bool IsComparison => Op >= Op.Less;

    /// <summary>Whether it keeps its value between breakpoints and events.</summary>
    public bool IsTimeInvariant => !DependsOn(Depends.Varying);

    /// <summary>The let's definition if this is a Ref to a let, and null otherwise.</summary>
    public Definition? Let => Op == Op.Ref ? Symbol.Definition : null;

    /// <summary>Whether this is itself a Ref to a compartment or a state.</summary>
    public bool IsStateRef => Op == Op.Ref && Symbol.IsState;

    /// <summary>The numeric factor, when the expression is seen as a product.</summary>
    public Rational Coefficient => Op is Op.Mul or Op.Number ? Number : Rational.One;

    /// <summary>The factors besides the coefficient, when the expression is seen as a product.</summary>
    public Expr[] Factors =>
        Op switch
        {
            Op.Mul => Args,
            Op.Number => [],
            _ => [this],
        };

    /// <summary>The nonzero terms, with the constant last, when the expression is seen as a sum.</summary>
    public Expr[] Terms =>
        Op switch
        {
            Op.Add when Number.Sign == 0 => Args,
            Op.Add => [.. Args, Number],
            _ when IsZero => [],
            _ => [this],
        };

    /// <summary>The base of a power. Any other expression is its own base, with the exponent 1.</summary>
    public Expr Base => Op == Op.Pow ? Args[0] : this;

    public Expr Exponent => Op == Op.Pow ? Args[1] : One;

    /// <summary>Whether this factor stands below the fraction bar.</summary>
    public bool IsDivisor => Exponent is { IsNumber: true, Number.Sign: < 0 };

    /// <summary>A divisor as it is written below the fraction bar. Any other factor is unchanged.</summary>
    public Expr WithPositiveExponent => IsDivisor ? Pow(Base, -Exponent) : this;

    public bool DependsOn(Depends any) => (Depends & any) != 0;

    public bool HasFreeIndex(Symbol index) => Array.IndexOf(FreeIndices, index) >= 0;

    public override int GetHashCode() => hash;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    private Depends CombineDependencies()
    {
        var depends = Op == Op.Ref ? Symbol.Depends : Depends.None;
        foreach (var arg in Args)
            depends |= arg.Depends;
        return depends;
    }

    private Symbol[] CombineFreeIndices()
    {
        bool isIndex = Op == Op.Ref && Symbol.Kind == SymbolKind.Index;
        Symbol[] indices = isIndex ? [Symbol] : [];
        foreach (var arg in Args)
            indices = MergeIndices(indices, arg.FreeIndices);

        return Op == Op.Sum ? Array.FindAll(indices, index => index != Symbol) : indices;
    }

    private static Symbol[] MergeIndices(Symbol[] first, Symbol[] second)
    {
        if (second.Length == 0)
            return first;
        if (first.Length == 0)
            return second;

        // An outer index is created before an inner one, so it has the lower serial number.
        Symbol[] merged = [.. first.Union(second)];
        Array.Sort(merged, (a, b) => a.Serial.CompareTo(b.Serial));
        return merged;
    }

    private int MeasureDepth()
    {
        int deepestPart = Let?.Body.Depth ?? 0;
        foreach (var arg in Args)
            deepestPart = Math.Max(deepestPart, arg.Depth);
        return deepestPart + 1;
    }

    private int MeasureTreeSize()
    {
        int size = 1;
        foreach (var arg in Args)
            size = Math.Min(size + arg.TreeSize, MaxTreeSize);
        return size;
    }
}
