namespace EpiLang.Compiler.Symbolic.Expressions;

// This part builds numeric expressions. Each method folds constants, collects like parts and sorts them.
internal sealed partial class Expr
{
    public static implicit operator Expr(Rational value) => Intern(Op.Number, [], value);

    public static implicit operator Expr(int value) => (Rational)value;

    public static Expr operator +(Expr a, Expr b) => Add([a, b]);

    public static Expr operator -(Expr a) => Scale(-1, a);

    public static Expr operator -(Expr a, Expr b) => a + -b;

    public static Expr operator *(Expr a, Expr b) => Mul([a, b]);

    public static Expr operator /(Expr a, Expr b) => a * Pow(b, -1);

    public static Expr Ref(Symbol symbol, params Expr[] indices) => Intern(Op.Ref, indices, symbol: symbol);

    public static Expr Call(Function function, params Expr[] args) =>
        function.TrySimplify(args) ?? Intern(Op.Call, args, function: function);

    public static Expr Sum(Symbol index, Expr body) =>
        body.HasFreeIndex(index) ? Intern(Op.Sum, [body], symbol: index) : index.Range.Count * body;

    /// <summary>Nested sums, with the first index outermost.</summary>
    public static Expr Sum(Symbol[] indices, Expr body)
    {
        var sum = body;
        for (int i = indices.Length - 1; i >= 0; i--)
            sum = Sum(indices[i], sum);
        return sum;
    }

    public static Expr Add(IEnumerable<Expr> terms)
    {
        var constant = Rational.Zero;
        var coefficients = new Dictionary<Expr, Rational>();
        foreach (var term in terms)
            CollectTerm(term, Rational.One, coefficients, ref constant);

        Expr[] unscaledTerms = [.. coefficients.Keys.Where(term => coefficients[term].Sign != 0)];
        Array.Sort(unscaledTerms, ExprOrder.Compare);
        Expr[] scaledTerms = Array.ConvertAll(unscaledTerms, term => Scale(coefficients[term], term));

        if (scaledTerms.Length == 0)
            return constant;
        if (scaledTerms.Length == 1 && constant.Sign == 0)
            return scaledTerms[0];
        return Intern(Op.Add, scaledTerms, constant);
    }

    /// <summary>
    /// Adds scale * term to a sum that is held as a constant and a coefficient for each distinct term. A multiple of an
    /// inner sum is multiplied out.
    /// </summary>
    private static void CollectTerm(
        Expr term,
        Rational scale,
        Dictionary<Expr, Rational> coefficients,
        ref Rational constant
    )
    {
        // A product with the coefficient 0 is 0/0, which must stay whole; see ZeroTimes.
        if (term.Op == Op.Mul && term.Number.Sign != 0)
        {
            scale *= term.Number;
            term = Product(Rational.One, term.Args);
        }

        if (term.Op is Op.Add or Op.Number)
        {
            constant += scale * term.Number;
            foreach (var inner in term.Args)
                CollectTerm(inner, scale, coefficients, ref constant);
        }
        else
        {
            coefficients[term] = coefficients.TryGetValue(term, out var earlier) ? earlier + scale : scale;
        }
    }

    public static Expr Mul(IEnumerable<Expr> factors)
    {
        var coefficient = Rational.One;
        var factorsByBase = new Dictionary<Expr, Expr>();
        var pending = new Queue<Expr>(factors);
        while (pending.TryDequeue(out var product))
        {
            coefficient *= product.Coefficient;
            foreach (var factor in product.Factors)
            {
                // A merged power may turn out to be a number or a product, so it goes back in the queue.
                if (factorsByBase.Remove(factor.Base, out var earlier))
                    pending.Enqueue(Pow(factor.Base, earlier.Exponent + factor.Exponent));
                else
                    factorsByBase.Add(factor.Base, factor);
            }
        }

        Expr[] mergedFactors = [.. factorsByBase.Values];
        if (coefficient.Sign == 0)
            return ZeroTimes(mergedFactors);

        Array.Sort(mergedFactors, ExprOrder.Compare);
        return Product(coefficient, mergedFactors);
    }

    // 0/0 has no value, so it is kept in order to be reported.
    private static Expr ZeroTimes(Expr[] factors)
    {
        var divisionByZero = Array.Find(factors, factor => factor.Base.IsZero && factor.Exponent.IsNumber);
        return divisionByZero is null ? Zero : Intern(Op.Mul, [divisionByZero], Rational.Zero);
    }

    public static Expr Pow(Expr @base, Expr exponent)
    {
        if (exponent.IsZero || @base == One)
            return One;
        if (exponent == One)
            return @base;
        if (@base.IsZero && exponent is { IsNumber: true, Number.Sign: > 0 })
            return Zero;

        // Only a whole exponent may move inside the base: (x^2)^0.5 is not x.
        if (exponent is { IsNumber: true, Number.AsInt: { } wholeExponent })
        {
            if (@base.IsNumber && @base.Number.Pow(wholeExponent) is { } value)
                return value;
            if (@base.Op == Op.Pow)
                return Pow(@base.Base, @base.Exponent * exponent);
            if (@base.Op == Op.Mul)
                return Mul([Pow(@base.Number, exponent), .. @base.Args.Select(factor => Pow(factor, exponent))]);
        }
        return Intern(Op.Pow, [@base, exponent]);
    }

    private static Expr Scale(Rational scale, Expr expression) =>
        scale.IsOne ? expression : Product(scale * expression.Coefficient, expression.Factors);

    /// <summary>The factors must already be merged and sorted.</summary>
    private static Expr Product(Rational coefficient, Expr[] factors)
    {
        if (factors.Length == 0)
            return coefficient;
        if (factors.Length == 1 && coefficient.IsOne)
            return factors[0];
        return Intern(Op.Mul, factors, coefficient);
    }
}
