using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The built-in functions, an entry each.</summary>
internal static class Functions
{
    public static readonly Function Exp = new("exp")
    {
        Value = Unary(Math.Exp),
        Derivative = Chain(x => Exp![x]),
        Exact = At(0, 1),
    };
    public static readonly Function Log = new("log")
    {
        Value = Unary(Math.Log),
        Derivative = Chain(x => 1 / x),
        Exact = At(1, 0),
        MathMLName = "ln",
    };
    public static readonly Function Log10 = new("log10")
    {
        Value = Unary(Math.Log10),
        Derivative = Chain(x => 1 / (x * Log[10])),
        Exact = At(1, 0),
        MathMLName = "log",
    };

    public static readonly Function Sqrt = new("sqrt")
    {
        Value = Unary(Math.Sqrt),
        HasVectorForm = true,
        Derivative = Chain(x => 1 / (2 * Sqrt![x])),
        Exact = x => x[0].Sqrt(),
        MathMLName = "root",
    };

    public static readonly Function Abs = new("abs")
    {
        Value = Unary(Math.Abs),
        HasVectorForm = true,
        Exact = x => x[0].Abs(),
        Monotonicity = Monotonicity.MinimumAtZero,
        Fences = ("|", "|"),
        Derivative = (x, dx) => If(Compare(Op.Less, x[0], 0), -dx[0], dx[0]),
        Kinks = x => [Compare(Op.Less, x[0], 0)],
    };

    public static readonly Function Min = Extreme("min", Math.Min, Op.LessEqual, () => Min!);
    public static readonly Function Max = Extreme("max", Math.Max, Op.GreaterEqual, () => Max!);

    public static readonly Function Floor = new("floor")
    {
        Value = Unary(Math.Floor),
        HasVectorForm = true,
        Exact = x => x[0].Floor(),
        Monotonicity = Monotonicity.StepFunction,
        Fences = ("⌊", "⌋"),
    };

    public static readonly Function Ceil = new("ceil")
    {
        Expansion = x => -Floor[-x[0]],
        Fences = ("⌈", "⌉"),
        MathMLName = "ceiling",
    };

    public static readonly Function Round = new("round")
    {
        Expansion = x => If(Compare(Op.Less, x[0], 0), -Floor[One / 2 - x[0]], Floor[x[0] + One / 2]),
        MathMLName = null,
    };

    public static readonly Function Mod = new("mod", 2, 2)
    {
        Expansion = x => x[0] - x[1] * Floor[x[0] / x[1]],
        MathMLName = null,
    };

    public static readonly Function Sin = new("sin")
    {
        Value = Unary(Math.Sin),
        Derivative = Chain(x => Cos![x]),
        Exact = At(0, 0),
        Monotonicity = Monotonicity.Other,
        Bounds = (a, b) => Wave(Sin!, Pi / 2, a, b),
    };

    public static readonly Function Cos = new("cos")
    {
        Value = Unary(Math.Cos),
        Derivative = Chain(x => -Sin[x]),
        Exact = At(0, 1),
        Monotonicity = Monotonicity.Other,
        Bounds = (a, b) => Wave(Cos!, 0, a, b),
    };

    public static readonly Function Tan = new("tan")
    {
        Value = Unary(Math.Tan),
        Derivative = Chain(x => Pow(Cos[x], -2)),
        Exact = At(0, 0),
        Monotonicity = Monotonicity.Other,
        Bounds = (a, b) =>
            Passes(Pi / 2, Pi, a, b) is var pole
                ? (If(pole, -Pow(0, -1), Tan![a]), If(pole, Pow(0, -1), Tan[b]))
                : default,
    };

    public static readonly Function Asin = new("asin")
    {
        Value = Unary(Math.Asin),
        Derivative = Chain(x => 1 / Sqrt[1 - x * x]),
        Exact = At(0, 0),
        MathMLName = "arcsin",
    };

    public static readonly Function Acos = new("acos")
    {
        Value = Unary(Math.Acos),
        Derivative = Chain(x => -1 / Sqrt[1 - x * x]),
        Exact = At(1, 0),
        Monotonicity = Monotonicity.Decreasing,
        MathMLName = "arccos",
    };

    public static readonly Function Atan = new("atan")
    {
        Value = Unary(Math.Atan),
        Derivative = Chain(x => 1 / (1 + x * x)),
        Exact = At(0, 0),
        MathMLName = "arctan",
    };
    public static readonly Function Sinh = new("sinh")
    {
        Value = Unary(Math.Sinh),
        Derivative = Chain(x => Cosh![x]),
        Exact = At(0, 0),
    };
    public static readonly Function Cosh = new("cosh")
    {
        Value = Unary(Math.Cosh),
        Derivative = Chain(x => Sinh[x]),
        Exact = At(0, 1),
        Monotonicity = Monotonicity.MinimumAtZero,
    };
    public static readonly Function Tanh = new("tanh")
    {
        Value = Unary(Math.Tanh),
        Derivative = Chain(x => 1 - Pow(Tanh![x], 2)),
        Exact = At(0, 0),
    };

    public static readonly Function Factorial = new("factorial") { Value = Unary(FactorialOf) };

    public static readonly Function Steps = new("steps", 3, int.MaxValue)
    {
        Expansion = x => Piecewise.Expand(x, straightLines: false),
        TakesPoints = true,
        MathMLName = null,
    };
    public static readonly Function Ramp = new("ramp", 3, int.MaxValue)
    {
        Expansion = x => Piecewise.Expand(x, straightLines: true),
        TakesPoints = true,
        MathMLName = null,
    };

    /// <summary>a*b + c with one rounding. Only the emitter's preparation uses it.</summary>
    public static readonly Function FusedMultiplyAdd = new("fma", 3, 3)
    {
        Value = new Func<double, double, double, double>(Math.FusedMultiplyAdd),
        HasVectorForm = true,
    };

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

    private static Expr Pi => Symbol.Pi.Value;

    public static Function? Find(string name) =>
        name == "ln" ? Log : Array.Find(All, function => function.Name == name);

    /// <summary>Rewrites the functions that are defined by others, in the bodies of lets too.</summary>
    public static Rewriter Expanding() =>
        new(
            (e, self) =>
                e.FunctionOrNull?.Expansion is { } expand ? self.Rewrite(expand(e.Args)) : self.RewriteThroughLets(e)
        );

    private static Func<double, double> Unary(Func<double, double> value) => value;

    private static Func<Expr[], Expr[], Expr> Chain(Func<Expr, Expr> slope) => (x, dx) => slope(x[0]) * dx[0];

    private static Func<Rational[], Rational?> At(int argument, int value) =>
        x => x[0] == argument ? value : (Rational?)null;

    private static double FactorialOf(double n) =>
        n < 0 || n != Math.Floor(n)
            ? double.NaN
            : Enumerable.Range(1, (int)Math.Min(n, 171)).Aggregate(1.0, (product, k) => product * k);

    private static Function Extreme(string name, Func<double, double, double> value, Op wins, Func<Function> self)
    {
        // In halves, so that a long list does not nest deeply.
        Expr Slope(Expr[] x, Expr[] dx) =>
            x.Length / 2 is > 0 and var half
                ? If(
                    Compare(wins, self()[x[..half]], self()[x[half..]]),
                    Slope(x[..half], dx[..half]),
                    Slope(x[half..], dx[half..])
                )
                : dx[0];
        return new(name, 2, int.MaxValue)
        {
            Value = value,
            HasVectorForm = true,
            Derivative = Slope,
            Exact = x => wins == Op.LessEqual ? x.Min() : x.Max(),
            Kinks = x => Enumerable.Range(1, x.Length - 1).Select(k => Compare(wins, x[k], self()[x[..k]])),
        };
    }

    private static Expr Passes(Expr point, Expr period, Expr low, Expr high) =>
        Compare(Op.Less, Floor[(low - point) / period], Floor[(high - point) / period]);

    private static (Expr, Expr) Wave(Function f, Expr crest, Expr low, Expr high) =>
        (
            If(Passes(crest + Pi, 2 * Pi, low, high), -1, Min[f[low], f[high]]),
            If(Passes(crest, 2 * Pi, low, high), 1, Max[f[low], f[high]])
        );
}
