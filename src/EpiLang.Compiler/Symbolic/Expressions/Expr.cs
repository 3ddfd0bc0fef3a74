namespace EpiLang.Compiler.Symbolic.Expressions;

internal enum Op
{
    Number,

    /// <summary>An element of a symbol; the arguments are the indices.</summary>
    Ref,
    Pow,

    /// <summary>The number times the arguments.</summary>
    Mul,

    /// <summary>The number plus the arguments.</summary>
    Add,
    Call,

    /// <summary>The sum of the argument over an index.</summary>
    Sum,
    If,

    // Conditions. An And of nothing is true, and an Or of nothing is false.
    And,
    Or,
    Not,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

/// <summary>
/// An immutable expression in normal form. Equal expressions are one object, so shared parts are found by reference.
/// The algebra is our own because models need min, max, if and indexed sums, which the libraries lack.
/// </summary>
internal sealed partial class Expr
{
    private readonly int hash;

    private Expr(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function, int hash)
    {
        (Op, Args, Number, this.hash) = (op, args, number, hash);
        (SymbolOrNull, FunctionOrNull) = (symbol, function);
        var body = op == Op.Ref ? symbol?.Definition?.Body : null;
        Depends = op == Op.Ref ? Symbol.Depends : Depends.None;
        FreeIndices = op == Op.Ref && Symbol.Kind == SymbolKind.Index ? [Symbol] : [];
        (Depth, TreeSize) = (body?.Depth ?? 0, 1);
        foreach (var arg in args)
        {
            Depends |= arg.Depends;
            Depth = Math.Max(Depth, arg.Depth);
            TreeSize = Math.Min(TreeSize + arg.TreeSize, int.MaxValue / 2);
            if (arg.FreeIndices.Length > 0)
                FreeIndices = FreeIndices.Length == 0 ? arg.FreeIndices : Ordered(FreeIndices.Union(arg.FreeIndices));
        }
        if (op == Op.Sum)
            FreeIndices = Array.FindAll(FreeIndices, index => index != symbol);
        Depth++;
    }

    public Op Op { get; }

    public Expr[] Args { get; }

    /// <summary>A number's value, a product's coefficient, or a sum's constant.</summary>
    public Rational Number { get; }

    public Symbol? SymbolOrNull { get; }

    public Function? FunctionOrNull { get; }

    /// <summary>What a Ref reads, or the index of a Sum.</summary>
    public Symbol Symbol => SymbolOrNull ?? throw new InvalidOperationException($"{Op} has no symbol.");

    public Function Function => FunctionOrNull ?? throw new InvalidOperationException($"{Op} has no function.");

    public Depends Depends { get; }

    /// <summary>Outermost first.</summary>
    public Symbol[] FreeIndices { get; }

    /// <summary>Counted through lets.</summary>
    public int Depth { get; }

    /// <summary>The nodes that printing would write.</summary>
    public int TreeSize { get; }

    public bool IsNumber => Op == Op.Number;

    public bool IsZero => this == Zero;

    public bool IsCondition => Op >= Op.And;

    public bool IsComparison => Op >= Op.Less;

    /// <summary>Whether it keeps its value between breakpoints and events.</summary>
    public bool IsTimeInvariant => !DependsOn(Depends.Varying);

    /// <summary>The definition, if this reads a let.</summary>
    public Definition? Let => Op == Op.Ref ? Symbol.Definition : null;

    public bool ReadsState => Op == Op.Ref && Symbol.IsState;

    public Rational Coefficient => Op is Op.Mul or Op.Number ? Number : Rational.One;

    /// <summary>The factors besides the coefficient.</summary>
    public Expr[] Factors =>
        Op == Op.Mul ? Args
        : IsNumber ? []
        : [this];

    public Expr[] Terms =>
        Op != Op.Add
            ? IsZero
                ? []
                : [this]
            : Number.Sign == 0
                ? Args
                : [.. Args, Number];

    public Expr Base => Op == Op.Pow ? Args[0] : this;

    public Expr Exponent => Op == Op.Pow ? Args[1] : One;

    /// <summary>Whether this factor stands below the fraction bar.</summary>
    public bool IsDivisor => Exponent is { IsNumber: true, Number.Sign: < 0 };

    /// <summary>A divisor as it is written below the bar; any other factor as it is.</summary>
    public Expr WithPositiveExponent => IsDivisor ? Pow(Base, -Exponent) : this;

    public bool DependsOn(Depends any) => (Depends & any) != 0;

    public bool Uses(Symbol index) => Array.IndexOf(FreeIndices, index) >= 0;

    public override int GetHashCode() => hash;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <summary>Each distinct part, children first, with the bodies of lets if asked.</summary>
    public static List<Expr> Subexpressions(IEnumerable<Expr> roots, bool throughLets)
    {
        var (seen, parts) = (new HashSet<Expr>(), new List<Expr>());
        void Visit(Expr e)
        {
            if (!seen.Add(e))
                return;
            if (throughLets && e.Let is { } let)
                Visit(let.Body);
            foreach (var arg in e.Args)
                Visit(arg);
            parts.Add(e);
        }
        foreach (var root in roots)
            Visit(root);
        return parts;
    }

    /// <summary>The symbols that these read, each after those that it is computed from.</summary>
    public static List<Symbol> SymbolsRead(params IEnumerable<Expr> roots) =>
        [
            .. Subexpressions(roots, throughLets: true)
                .Where(part => part.Op == Op.Ref)
                .Select(part => part.Symbol)
                .Distinct(),
        ];

    /// <summary>Replaces parts; the bodies of lets are left alone.</summary>
    public Expr Substitute(IReadOnlyDictionary<Expr, Expr> replacements) =>
        new Rewriter(
            (e, rewriter) =>
                replacements.TryGetValue(e, out var replacement) ? replacement : rewriter.RewriteChildren(e)
        ).Rewrite(this);

    public Expr Substitute(Expr part, Expr replacement) =>
        Substitute(new Dictionary<Expr, Expr> { [part] = replacement });

    private static Symbol[] Ordered(IEnumerable<Symbol> indices)
    {
        Symbol[] sorted = [.. indices];
        Array.Sort(sorted, (a, b) => a.Serial.CompareTo(b.Serial));
        return sorted;
    }
}
