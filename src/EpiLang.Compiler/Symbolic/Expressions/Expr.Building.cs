namespace EpiLang.Compiler.Symbolic.Expressions;

// The only ways to make an expression. Each folds constants, collects like parts and sorts them.
internal sealed partial class Expr
{
    public static readonly Expr Zero = 0,
        One = 1,
        True = Make(Op.And, []),
        False = Make(Op.Or, []);

    public static implicit operator Expr(Rational value) => Make(Op.Number, [], value);

    public static implicit operator Expr(int value) => (Rational)value;

    public static Expr operator +(Expr a, Expr b) => Add([a, b]);

    public static Expr operator -(Expr a) => Scale(-1, a);

    public static Expr operator -(Expr a, Expr b) => a + -b;

    public static Expr operator *(Expr a, Expr b) => Mul([a, b]);

    public static Expr operator /(Expr a, Expr b) => a * Pow(b, -1);

    public static Expr Ref(Symbol symbol, params Expr[] indices) => Make(Op.Ref, indices, symbol: symbol);

    public static Expr Add(IEnumerable<Expr> terms)
    {
        var constant = Rational.Zero;
        var coefficients = new Dictionary<Expr, Rational>();
        void Take(Expr term, Rational scale)
        {
            var core = term.Op == Op.Mul && term.Number.Sign != 0 ? Product(Rational.One, term.Args) : term;
            if (core.Op is Op.Add or Op.Number)
            {
                if (term.Op == Op.Mul)
                    scale *= term.Number;
                constant += scale * core.Number;
                foreach (var inner in core.Args)
                    Take(inner, scale);
            }
            else
            {
                if (core != term)
                    scale *= term.Number;
                coefficients[core] = coefficients.TryGetValue(core, out var sofar) ? sofar + scale : scale;
            }
        }
        foreach (var term in terms)
            Take(term, Rational.One);

        Expr[] kept = [.. coefficients.Keys.Where(core => coefficients[core].Sign != 0)];
        Array.Sort(kept, ExprOrder.Compare);
        kept = Array.ConvertAll(kept, core => Scale(coefficients[core], core));
        return kept.Length == 0 ? constant
            : kept.Length == 1 && constant.Sign == 0 ? kept[0]
            : Make(Op.Add, kept, constant);
    }

    public static Expr Mul(IEnumerable<Expr> factors)
    {
        var coefficient = Rational.One;
        var powers = new Dictionary<Expr, Expr>();
        var pending = new Queue<Expr>(factors);
        while (pending.TryDequeue(out var outer))
        {
            coefficient *= outer.Coefficient;
            foreach (var factor in outer.Factors)
            {
                // A merged power may turn out to be a number or a product, so it goes round again.
                if (powers.Remove(factor.Base, out var earlier))
                    pending.Enqueue(Pow(factor.Base, earlier.Exponent + factor.Exponent));
                else
                    powers.Add(factor.Base, factor);
            }
        }
        Expr[] kept = [.. powers.Values];
        // 0/0 has no value, and must stay to be reported.
        if (coefficient.Sign == 0)
            return Array.Find(kept, factor => factor.Base.IsZero && factor.Exponent.IsNumber) is { } infinite
                ? Make(Op.Mul, [infinite], coefficient)
                : Zero;
        Array.Sort(kept, ExprOrder.Compare);
        return Product(coefficient, kept);
    }

    public static Expr Pow(Expr @base, Expr exponent)
    {
        if (exponent.IsZero || @base == One)
            return One;
        if (exponent == One)
            return @base;
        if (@base.IsZero && exponent is { IsNumber: true, Number.Sign: > 0 })
            return Zero;
        // Only a whole exponent may move inside: (x^2)^0.5 is not x.
        if (exponent is { IsNumber: true, Number.AsInt: { } whole })
        {
            if (@base.IsNumber && @base.Number.Pow(whole) is { } value)
                return value;
            if (@base.Op == Op.Pow)
                return Pow(@base.Base, @base.Exponent * exponent);
            if (@base.Op == Op.Mul)
                return Mul([Pow(@base.Number, exponent), .. @base.Args.Select(factor => Pow(factor, exponent))]);
        }
        return Make(Op.Pow, [@base, exponent]);
    }

    public static Expr Call(Function function, params Expr[] args) =>
        function.Fold(args) ?? Make(Op.Call, args, function: function);

    public static Expr Sum(Symbol index, Expr body) =>
        body.Uses(index) ? Make(Op.Sum, [body], symbol: index) : index.Range.Count * body;

    public static Expr Sum(Symbol[] indices, Expr body) =>
        Enumerable.Reverse(indices).Aggregate(body, (inner, index) => Sum(index, inner));

    public static Expr If(Expr condition, Expr then, Expr otherwise) =>
        condition == True || then == otherwise ? then
        : condition == False ? otherwise
        : Make(Op.If, [condition, then, otherwise]);

    public static Expr Compare(Op op, Expr left, Expr right) =>
        left.IsNumber && right.IsNumber
            ? ComparisonHolds(op, left.Number.CompareTo(right.Number), 0)
                ? True
                : False
            : Make(op, [left, right]);

    public static Expr And(params IEnumerable<Expr> conditions) => Join(Op.And, False, conditions);

    public static Expr Or(params IEnumerable<Expr> conditions) => Join(Op.Or, True, conditions);

    public static Expr Not(Expr condition) =>
        condition == True ? False
        : condition == False ? True
        : condition.Op == Op.Not ? condition.Args[0]
        : Make(Op.Not, [condition]);

    /// <summary>1 where the condition holds, and 0 elsewhere.</summary>
    public static Expr Indicator(Expr condition) => If(condition, One, Zero);

    public static bool ComparisonHolds(Op comparison, double left, double right) =>
        comparison switch
        {
            Op.Less => left < right,
            Op.LessEqual => left <= right,
            Op.Greater => left > right,
            Op.GreaterEqual => left >= right,
            Op.Equal => left == right,
            _ => left != right,
        };

    /// <summary>The same operation on other arguments.</summary>
    public Expr WithArgs(Expr[] args) =>
        Args.SequenceEqual(args)
            ? this
            : Op switch
            {
                Op.Ref => Ref(Symbol, args),
                Op.Pow => Pow(args[0], args[1]),
                Op.Mul => Mul([Number, .. args]),
                Op.Add => Add([Number, .. args]),
                Op.Call => Call(Function, args),
                Op.Sum => Sum(Symbol, args[0]),
                Op.If => If(args[0], args[1], args[2]),
                Op.And => And(args),
                Op.Or => Or(args),
                Op.Not => Not(args[0]),
                _ => Compare(Op, args[0], args[1]),
            };

    private static Expr Scale(Rational scale, Expr e) => scale.IsOne ? e : Product(scale * e.Coefficient, e.Factors);

    private static Expr Product(Rational coefficient, Expr[] factors) =>
        factors.Length == 0 ? coefficient
        : factors.Length == 1 && coefficient.IsOne ? factors[0]
        : Make(Op.Mul, factors, coefficient);

    private static Expr Join(Op op, Expr decisive, IEnumerable<Expr> conditions)
    {
        Expr[] parts =
        [
            .. conditions.SelectMany(condition => condition.Op == op ? condition.Args : [condition]).Distinct(),
        ];
        return Array.IndexOf(parts, decisive) >= 0 ? decisive
            : parts.Length == 1 ? parts[0]
            : Make(op, parts);
    }
}
