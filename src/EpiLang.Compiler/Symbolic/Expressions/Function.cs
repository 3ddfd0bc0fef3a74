namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>How a function's values follow its arguments. <see cref="TimeBounds"/> bounds a call by this.</summary>
internal enum Monotonicity
{
    Increasing,
    Decreasing,

    /// <summary>The function is least at 0, and rises to both sides.</summary>
    MinimumAtZero,

    /// <summary>The function increases in whole steps, and the solvers treat each step as a discontinuity.</summary>
    StepFunction,

    /// <summary>The function supplies its own <see cref="Function.Bounds"/>.</summary>
    Other,
}

/// <summary>
/// Everything that the compiler knows about one function. <see cref="Functions"/> holds the built-in ones, and says how
/// to add another.
/// </summary>
internal sealed class Function(string name, int minArguments = 1, int maxArguments = 1)
{
    private static long lastSerial;

    public string Name { get; } = name;

    public int MinArguments => minArguments;

    public int MaxArguments => maxArguments;

    /// <summary>Numbers the functions in the order of their creation, which decides the order of terms.</summary>
    public long Serial { get; } = Interlocked.Increment(ref lastSerial);

    /// <summary>
    /// The implementation on doubles, which emitted code calls. One that takes two arguments is folded over any more,
    /// as in min(min(a, b), c).
    /// </summary>
    public Delegate? Implementation { get; init; }

    /// <summary>
    /// Whether the SIMD types have an exact method with the name of that in <see cref="Implementation"/>.
    /// </summary>
    public bool HasVectorForm { get; init; }

    /// <summary>Defines the function by simpler ones, so that it needs no implementation or derivative.</summary>
    public Func<Expr[], Expr>? Expansion { get; init; }

    /// <summary>The derivative of a call, from its arguments and their derivatives. The default is 0.</summary>
    public Func<Expr[], Expr[], Expr> Derivative { get; init; } = (_, _) => Expr.Zero;

    /// <summary>The exact value at constant arguments. It returns null where that is not a fraction.</summary>
    public Func<Rational[], Rational?>? ExactValue { get; init; }

    /// <summary>The arguments at which the function has a value. The default is all of them.</summary>
    public Domain Domain { get; init; }

    /// <summary>The default is <see cref="Monotonicity.Increasing"/>.</summary>
    public Monotonicity Monotonicity { get; init; }

    /// <summary>For <see cref="Monotonicity.Other"/>, the bounds of the value given those of the argument.</summary>
    public Func<ExprInterval, ExprInterval>? Bounds { get; init; }

    /// <summary>For a step function, the arguments at which it takes on a given value and leaves it again.</summary>
    public Func<Expr, Expr[]>? EdgesOfStep { get; init; }

    /// <summary>The conditions on the arguments that change where the slope jumps, such as x &lt; 0 for abs.</summary>
    public Func<Expr[], IEnumerable<Expr>>? Kinks { get; init; }

    /// <summary>Whether the arguments after the first are written as key: value.</summary>
    public bool TakesPoints { get; init; }

    /// <summary>The marks that stand around the argument in typeset mathematics, in place of the name.</summary>
    public (string Open, string Close)? Fences { get; init; }

    /// <summary>The element in content MathML, for SBML. If it is null, the expansion is exported instead.</summary>
    public string? MathMLName { get; init; } = name;

    /// <summary>Builds a call, so that a formula can be written as Sqrt[x].</summary>
    public Expr this[params Expr[] args] => Expr.Call(this, args);

    /// <summary>A simpler expression for a call with these arguments, or null if the call must stay.</summary>
    public Expr? TrySimplify(Expr[] args)
    {
        bool isConstant = Array.TrueForAll(args, arg => arg.IsNumber);
        if (!isConstant)
        {
            // The minimum or maximum of a single value is that value.
            bool isFoldOfOneValue = args.Length == 1 && MaxArguments > 1;
            return isFoldOfOneValue ? args[0] : null;
        }

        if (Expansion is not null)
            return Expansion(args);

        var exact = ExactValue?.Invoke(Array.ConvertAll(args, arg => arg.Number));
        return exact is null ? null : (Expr)exact;
    }
}
