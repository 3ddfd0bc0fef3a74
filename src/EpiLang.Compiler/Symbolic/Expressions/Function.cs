namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>How a function's values lie over an interval of its arguments.</summary>
internal enum Monotonicity
{
    Increasing,
    Decreasing,

    /// <summary>Least at 0, and rising to both sides.</summary>
    MinimumAtZero,

    /// <summary>Increasing in whole steps: its changes are switches.</summary>
    StepFunction,

    /// <summary>It has bounds of its own.</summary>
    Other,
}

/// <summary>Everything that the compiler knows about one function. See <see cref="Functions"/>.</summary>
internal sealed class Function(string name, int fewestArguments = 1, int mostArguments = 1)
{
    private static long created;

    public string Name { get; } = name;

    public int FewestArguments => fewestArguments;

    public int MostArguments => mostArguments;

    public long Serial { get; } = Interlocked.Increment(ref created);

    /// <summary>Its value, which emitted code calls. One of two arguments is folded over any more.</summary>
    public Delegate? Value { get; init; }

    /// <summary>Whether the vector types have an exact instruction of the same name as <see cref="Value"/>.</summary>
    public bool HasVectorForm { get; init; }

    /// <summary>In place of a value and a derivative: the same thing in simpler functions.</summary>
    public Func<Expr[], Expr>? Expansion { get; init; }

    /// <summary>From the arguments and their derivatives.</summary>
    public Func<Expr[], Expr[], Expr> Derivative { get; init; } = (_, _) => Expr.Zero;

    /// <summary>The exact value at these numbers, if it is a fraction.</summary>
    public Func<Rational[], Rational?>? Exact { get; init; }

    public Monotonicity Monotonicity { get; init; }

    /// <summary>For <see cref="Monotonicity.Other"/>: bounds from the argument's bounds.</summary>
    public Func<Expr, Expr, (Expr Low, Expr High)>? Bounds { get; init; }

    /// <summary>The conditions at whose changes it bends.</summary>
    public Func<Expr[], IEnumerable<Expr>>? Kinks { get; init; }

    /// <summary>Whether the arguments after the first are written as key: value.</summary>
    public bool TakesPoints { get; init; }

    /// <summary>The marks that stand around the argument in typeset mathematics, in place of the name.</summary>
    public (string Open, string Close)? Fences { get; init; }

    /// <summary>Its element in content MathML.</summary>
    public string? MathMLName { get; init; } = name;

    public Expr this[params Expr[] args] => Expr.Call(this, args);

    public Expr? Fold(Expr[] args)
    {
        if (!Array.TrueForAll(args, arg => arg.IsNumber))
            return args.Length == 1 && MostArguments > 1 ? args[0] : null;
        return Expansion is not null ? Expansion(args)
            : Exact?.Invoke(Array.ConvertAll(args, arg => arg.Number)) is { } exact ? exact
            : (Expr?)null;
    }
}
