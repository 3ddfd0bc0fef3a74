using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The built-in functions of the language. This is the place to add one.</summary>
/// <remarks>
/// To add a function:
/// <list type="number">
/// <item>
/// Declare it below. If other functions can express it, give only its Expansion, as <see cref="Mod"/> does. Otherwise
/// give its <see cref="Function.Implementation"/> and its Derivative, as <see cref="Atan"/> does.
/// </item>
/// <item>
/// Check the defaults of <see cref="Function"/>: it takes one argument of any value, is increasing, has no kinks, and
/// has the same name in MathML. <see cref="TimeBounds"/> trusts the monotonicity, so a wrong one gives wrong runs.
/// </item>
/// <item>Add it to <see cref="All"/>, and to the list of functions in docs/language.md.</item>
/// </list>
/// In the entries, x stands for the arguments and dx for their derivatives. A function that is used before its
/// declaration is complete needs a "!", which is safe because the lambdas run later. The order of the declarations is
/// the order in which calls are sorted, so changing it changes printed formulas and rounding.
/// </remarks>
internal static class Functions
{
    // 171! is already too large for a double, so further factors would change nothing.
    private const int FirstInfiniteFactorial = 171;

    public static readonly Function Exp = new("exp")
    {
        Implementation = Unary(Math.Exp),
        Derivative = ChainRule(x => Exp![x]),
        ExactValue = ExactAt(0, value: 1),
    };

    public static readonly Function Log = new("log")
    {
        Implementation = Unary(Math.Log),
        Domain = Domain.Positive,
        Derivative = ChainRule(x => 1 / x),
        ExactValue = ExactAt(1, value: 0),
        MathMLName = "ln",
    };

    public static readonly Function Log10 = new("log10")
    {
        Implementation = Unary(Math.Log10),
        Domain = Domain.Positive,
        Derivative = ChainRule(x => 1 / (x * Log[10])),
        ExactValue = ExactAt(1, value: 0),
        MathMLName = "log",
    };

    public static readonly Function Sqrt = new("sqrt")
    {
        Implementation = Unary(Math.Sqrt),
        Domain = Domain.NonNegative,
        HasVectorForm = true,
        Derivative = ChainRule(x => 1 / (2 * Sqrt![x])),
        ExactValue = x => x[0].Sqrt(),
        MathMLName = "root",
    };

    public static readonly Function Abs = new("abs")
    {
        Implementation = Unary(Math.Abs),
        HasVectorForm = true,
        Derivative = (x, dx) => If(IsNegative(x[0]), -dx[0], dx[0]),
        ExactValue = x => x[0].Abs(),
        Monotonicity = Monotonicity.MinimumAtZero,
        Kinks = x => [IsNegative(x[0])],
        Fences = ("|", "|"),
    };

    public static readonly Function Min = new("min", minArguments: 2, maxArguments: int.MaxValue)
    {
        Implementation = Binary(Math.Min),
        HasVectorForm = true,
        Derivative = (x, dx) => Extremum.Differentiate(Min!, Op.LessEqual, x, dx),
        ExactValue = x => x.Min(),
        Kinks = x => Extremum.Kinks(Min!, Op.LessEqual, x),
    };

    public static readonly Function Max = new("max", minArguments: 2, maxArguments: int.MaxValue)
    {
        Implementation = Binary(Math.Max),
        HasVectorForm = true,
        Derivative = (x, dx) => Extremum.Differentiate(Max!, Op.GreaterEqual, x, dx),
        ExactValue = x => x.Max(),
        Kinks = x => Extremum.Kinks(Max!, Op.GreaterEqual, x),
    };

    public static readonly Function Floor = new("floor")
    {
        Implementation = Unary(Math.Floor),
        HasVectorForm = true,
        ExactValue = x => x[0].Floor(),
        Monotonicity = Monotonicity.StepFunction,
        EdgesOfStep = value => [value, value + 1],
        Fences = ("⌊", "⌋"),
    };

    public static readonly Function Ceil = new("ceil")
    {
        Expansion = x => -Floor[-x[0]],
        Fences = ("⌈", "⌉"),
        MathMLName = "ceiling",
    };

    /// <summary>Rounds halves away from zero.</summary>
    public static readonly Function Round = new("round")
    {
        Expansion = x => If(IsNegative(x[0]), -Floor[One / 2 - x[0]], Floor[x[0] + One / 2]),
        MathMLName = null,
    };

    /// <summary>The remainder, with the sign of the divisor.</summary>
    public static readonly Function Mod = new("mod", minArguments: 2, maxArguments: 2)
    {
        Expansion = x => x[0] - x[1] * Floor[x[0] / x[1]],
        MathMLName = null,
    };

    public static readonly Function Sin = new("sin")
    {
        Implementation = Unary(Math.Sin),
        Derivative = ChainRule(x => Cos![x]),
        ExactValue = ExactAt(0, value: 0),
        Monotonicity = Monotonicity.Other,
        Bounds = TrigonometricBounds.OfSin,
    };

    public static readonly Function Cos = new("cos")
    {
        Implementation = Unary(Math.Cos),
        Derivative = ChainRule(x => -Sin[x]),
        ExactValue = ExactAt(0, value: 1),
        Monotonicity = Monotonicity.Other,
        Bounds = TrigonometricBounds.OfCos,
    };

    public static readonly Function Tan = new("tan")
    {
        Implementation = Unary(Math.Tan),
        Derivative = ChainRule(x => Pow(Cos[x], -2)),
        ExactValue = ExactAt(0, value: 0),
        Monotonicity = Monotonicity.Other,
        Bounds = TrigonometricBounds.OfTan,
    };

    public static readonly Function Asin = new("asin")
    {
        Implementation = Unary(Math.Asin),
        Domain = Domain.MinusOneToOne,
        Derivative = ChainRule(x => 1 / Sqrt[1 - x * x]),
        ExactValue = ExactAt(0, value: 0),
        MathMLName = "arcsin",
    };

    public static readonly Function Acos = new("acos")
    {
        Implementation = Unary(Math.Acos),
        Domain = Domain.MinusOneToOne,
        Derivative = ChainRule(x => -1 / Sqrt[1 - x * x]),
        ExactValue = ExactAt(1, value: 0),
        Monotonicity = Monotonicity.Decreasing,
        MathMLName = "arccos",
    };

    public static readonly Function Atan = new("atan")
    {
        Implementation = Unary(Math.Atan),
        Derivative = ChainRule(x => 1 / (1 + x * x)),
        ExactValue = ExactAt(0, value: 0),
        MathMLName = "arctan",
    };

    public static readonly Function Sinh = new("sinh")
    {
        Implementation = Unary(Math.Sinh),
        Derivative = ChainRule(x => Cosh![x]),
        ExactValue = ExactAt(0, value: 0),
    };

    public static readonly Function Cosh = new("cosh")
    {
        Implementation = Unary(Math.Cosh),
        Derivative = ChainRule(x => Sinh[x]),
        ExactValue = ExactAt(0, value: 1),
        Monotonicity = Monotonicity.MinimumAtZero,
    };

    public static readonly Function Tanh = new("tanh")
    {
        Implementation = Unary(Math.Tanh),
        Derivative = ChainRule(x => 1 - Pow(Tanh![x], 2)),
        ExactValue = ExactAt(0, value: 0),
    };

    public static readonly Function Factorial = new("factorial")
    {
        Implementation = Unary(FactorialOf),
        Domain = Domain.WholeNumbers,
    };

    /// <summary>Holds the value of each point until the next. A point counts as two arguments.</summary>
    public static readonly Function Steps = new("steps", minArguments: 3, maxArguments: int.MaxValue)
    {
        Expansion = x => Piecewise.Expand(x, isRamp: false),
        TakesPoints = true,
        MathMLName = null,
    };

    /// <summary>Interpolates linearly between points.</summary>
    public static readonly Function Ramp = new("ramp", minArguments: 3, maxArguments: int.MaxValue)
    {
        Expansion = x => Piecewise.Expand(x, isRamp: true),
        TakesPoints = true,
        MathMLName = null,
    };

    /// <summary>Computes a*b + c with one rounding. Only the backend uses it; a model cannot call it.</summary>
    public static readonly Function FusedMultiplyAdd = new("fma", minArguments: 3, maxArguments: 3)
    {
        Implementation = new Func<double, double, double, double>(Math.FusedMultiplyAdd),
        HasVectorForm = true,
    };

    /// <summary>
    /// The first argument if it is finite, and otherwise the second, which is computed only then. Only the backend uses
    /// it, for isolated points, so its bounds are those of the first argument.
    /// </summary>
    public static readonly Function FiniteOr = new("finite_or", minArguments: 2, maxArguments: 2)
    {
        Implementation = Binary((value, fallback) => double.IsFinite(value) ? value : fallback),
        Derivative = (_, dx) => FiniteOr![dx[0], 0],
        ExactValue = x => x[0],
        Monotonicity = Monotonicity.Other,
        Bounds = x => x,
    };

    /// <summary>The first argument if the second is finite, and otherwise NaN. Only the backend uses it.</summary>
    public static readonly Function Provided = new("provided", minArguments: 2, maxArguments: 2)
    {
        Implementation = Binary((value, check) => double.IsFinite(check) ? value : double.NaN),
        Derivative = (_, dx) => dx[0],
        ExactValue = x => x[0],
        Monotonicity = Monotonicity.Other,
        Bounds = x => x,
    };

    /// <summary>The functions that a model can call. This must come after all their declarations.</summary>
    public static readonly Function[] All =
    [
        Exp,
        Log,
        Log10,
        Sqrt,
        Abs,
        Min,
        Max,
        Floor,
        Ceil,
        Round,
        Mod,
        Sin,
        Cos,
        Tan,
        Asin,
        Acos,
        Atan,
        Sinh,
        Cosh,
        Tanh,
        Factorial,
        Steps,
        Ramp,
    ];

    public static Function? Find(string name) =>
        name == "ln" ? Log : Array.Find(All, function => function.Name == name);

    /// <summary>A rewriter that expands every function that has an expansion, in the bodies of lets too.</summary>
    public static Rewriter CreateExpander() => new(ExpandCall);

    private static Expr ExpandCall(Expr expression, Rewriter rewriter) =>
        expression.FunctionOrNull?.Expansion is { } expand
            ? rewriter.Rewrite(expand(expression.Args))
            : rewriter.RewriteThroughLets(expression);

    // Unary and Binary pick the overload for doubles out of a method group such as Math.Abs.
    private static Func<double, double> Unary(Func<double, double> method) => method;

    private static Func<double, double, double> Binary(Func<double, double, double> method) => method;

    /// <summary>The derivative of a call f(x) with one argument, given f'.</summary>
    private static Func<Expr[], Expr[], Expr> ChainRule(Func<Expr, Expr> slope) => (x, dx) => slope(x[0]) * dx[0];

    /// <summary>The exact values of a function that is known to be rational at one argument only.</summary>
    private static Func<Rational[], Rational?> ExactAt(int argument, int value) =>
        x => x[0] == argument ? value : (Rational?)null;

    private static Expr IsNegative(Expr x) => Compare(Op.Less, x, 0);

    private static double FactorialOf(double n)
    {
        if (n < 0 || n != Math.Floor(n))
            return double.NaN;

        int lastFactor = (int)Math.Min(n, FirstInfiniteFactorial);
        double product = 1;
        for (int k = 1; k <= lastFactor; k++)
            product *= k;
        return product;
    }
}
