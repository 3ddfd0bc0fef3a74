using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;
using static EpiLang.Compiler.Tasks.Sbml.InverseFunctions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>What the operators of MathML mean, in terms of the functions that EpiLang has.</summary>
internal static class MathOperators
{
    public static readonly Dictionary<Op, string> ComparisonNames = new()
    {
        [Op.Less] = "lt",
        [Op.LessEqual] = "leq",
        [Op.Greater] = "gt",
        [Op.GreaterEqual] = "geq",
        [Op.Equal] = "eq",
        [Op.NotEqual] = "neq",
    };

    public static Expr EulersNumber => Exp[1];

    /// <summary>Returns null if no such operator takes this number of conditions.</summary>
    public static Expr? TryApplyLogical(string name, Expr[] conditions) =>
        (name, conditions) switch
        {
            ("and", _) => And(conditions),
            ("or", _) => Or(conditions),
            ("xor", _) => conditions.Aggregate(False, ExclusiveOr),
            ("not", [var a]) => Not(a),
            ("implies", [var a, var b]) => Or(Not(a), b),
            _ => null,
        };

    /// <summary>Returns null if no such operator takes this number of arguments.</summary>
    /// <param name="name">The operator's name in MathML.</param>
    /// <param name="arguments">The numbers that it is applied to.</param>
    /// <param name="qualifier">The degree of a root or the base of a logarithm, if one is written.</param>
    /// <param name="isRounded">Whether the result is rounded or compared, so that a whole one must be exact.</param>
    /// <param name="pi">The expression for the number π.</param>
    public static Expr? TryApplyNumeric(string name, Expr[] arguments, Expr? qualifier, bool isRounded, Expr pi) =>
        (name, arguments) switch
        {
            ("plus", _) => Add(arguments),
            ("times", _) => Mul(arguments),
            ("minus", [var a]) => -a,
            ("minus", [var a, var b]) => a - b,
            ("divide", [var a, var b]) => a / b,
            ("power", [var a, var b]) => a == EulersNumber ? Exp[b] : Pow(a, b),
            ("root", [var a]) => Root(a, degree: qualifier ?? 2, isRounded),
            ("log", [var a]) => Logarithm(a, logBase: qualifier ?? 10, isRounded),
            ("quotient", [var a, var b]) => Truncate(a / b),
            ("rem", [var a, var b]) => a - b * Truncate(a / b),
            ("min", [_, ..]) => Min[arguments],
            ("max", [_, ..]) => Max[arguments],
            _ when ComparisonNames.ContainsValue(name) => CompareNeighbours(name, arguments),
            (_, [var a]) => TryApplyBuiltIn(name, a) ?? TryApplyTrigonometric(name, a, pi),
            _ => null,
        };

    private static Expr ExclusiveOr(Expr a, Expr b) => Or(And(a, Not(b)), And(Not(a), b));

    private static Expr Truncate(Expr x) => If(IsNegative(x), Ceil[x], Floor[x]);

    /// <summary>A comparison may have any number of arguments, as in a &lt; b &lt; c.</summary>
    private static Expr CompareNeighbours(string name, Expr[] arguments)
    {
        var comparison = ComparisonNames.First(entry => entry.Value == name).Key;
        return And(arguments.Zip(arguments.Skip(1), (left, right) => Compare(comparison, left, right)));
    }

    private static Expr? TryApplyBuiltIn(string name, Expr x)
    {
        var builtIn = Array.Find(All, function => function.MathMLName == name && function.MaxArguments == 1);
        return builtIn?[x];
    }

    /// <summary>The trigonometric and hyperbolic functions that EpiLang lacks.</summary>
    private static Expr? TryApplyTrigonometric(string name, Expr x, Expr pi) =>
        name switch
        {
            "sec" => 1 / Cos[x],
            "csc" => 1 / Sin[x],
            "cot" => 1 / Tan[x],
            "sech" => 1 / Cosh[x],
            "csch" => 1 / Sinh[x],
            "coth" => 1 / Tanh[x],
            "arcsec" => Acos[1 / x],
            "arccsc" => Asin[1 / x],
            "arccot" => If(Compare(Op.Equal, x, 0), pi / 2, Atan[1 / x]),
            "arcsinh" => Arcsinh(x),
            "arccosh" => Arccosh(x),
            "arctanh" => Arctanh(x),
            "arcsech" => Arcsech(x),
            "arccsch" => Arcsinh(1 / x),
            "arccoth" => Arccoth(x),
            _ => null,
        };

    private static Expr IsNegative(Expr x) => Compare(Op.Less, x, 0);
}
