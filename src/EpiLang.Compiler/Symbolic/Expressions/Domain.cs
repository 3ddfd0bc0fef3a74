namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The values of its first argument at which an operation has a finite result.</summary>
internal enum Domain
{
    All,
    NonZero,
    NonNegative,
    Positive,
    MinusOneToOne,
    WholeNumbers,
}

/// <summary>Finds the divisions, roots and logarithms in expressions, which have no value at some arguments.</summary>
internal sealed class Domains
{
    private readonly Dictionary<Expr, Depends> cache = [];

    /// <summary>The domain of the outermost operation.</summary>
    public static Domain Of(Expr operation)
    {
        if (operation.Op != Op.Pow)
            return operation.FunctionOrNull?.Domain ?? Domain.All;
        if (operation.Base is { IsNumber: true, Number.Sign: > 0 })
            return Domain.All;

        bool isWholePower = operation.Exponent is { IsNumber: true, Number.IsInteger: true };
        if (isWholePower)
            return operation.IsDivisor ? Domain.NonZero : Domain.All;
        return operation.IsDivisor ? Domain.Positive : Domain.NonNegative;
    }

    /// <summary>Whether the outermost operation has a value at the edge of its domain, but no finite slope.</summary>
    public static bool HasInfiniteSlopeAtEdge(Expr operation)
    {
        var exponent = operation.Exponent;
        bool isPowerAboveOne = exponent.IsNumber && exponent.Number.CompareTo(Rational.One) > 0;
        return Of(operation) is Domain.NonNegative or Domain.MinusOneToOne && !isPowerAboveOne;
    }

    /// <summary>
    /// What can take some operation in the expression out of its domain, through lets. It is None if nothing can, and
    /// otherwise includes Parameter.
    /// </summary>
    public Depends RiskIn(Expr expression)
    {
        if (cache.TryGetValue(expression, out var cached))
            return cached;

        var risk = Of(expression) == Domain.All ? Depends.None : expression.Depends | Depends.Parameter;
        if (expression.Let is { } let)
            risk |= RiskIn(let.Body);
        foreach (var arg in expression.Args)
            risk |= RiskIn(arg);

        cache[expression] = risk;
        return risk;
    }
}
