using CsCheck;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Tests.Support;

/// <summary>
/// Random expressions as text, and the model whose names they use. Every function gets an argument inside its domain,
/// and no denominator can be 0.
/// </summary>
internal static class RandomExpressions
{
    public const string Declarations = """
        parameter a = 0.7, b = 1.3
        state x = 0.41, y = 1.27, z = -0.63
        simulate from = 0.29, to = 1

        """;

    // Deeper expressions would combine more rules, and take longer to check.
    private const int MaxDepth = 4;

    /// <summary>The value of each name at the start of <see cref="Declarations"/>.</summary>
    public static readonly IReadOnlyDictionary<string, double> StartValues = new Dictionary<string, double>
    {
        ["a"] = 0.7,
        ["b"] = 1.3,
        ["x"] = 0.41,
        ["y"] = 1.27,
        ["z"] = -0.63,
        ["t"] = 0.29,
    };

    private static readonly CheckedModel Model = Internals.CacheOf(Declarations).Declared;

    // x and y are listed twice, so that like terms and powers often meet.
    private static readonly Gen<string> Leaf = Choice("a b x y z x y t 1 2 0.5 3 0.1");

    public static readonly Gen<string> Text = Gen.Recursive<string>(
        (depth, inner) => depth >= MaxDepth ? Leaf : AnyForm(inner)
    );

    public static Expr Bind(string text) => ModelBinder.BindExpression(Model, "", text);

    public static double EvaluateAtStart(Expr expression) =>
        new ConstantFolder(name => StartValues[name.Symbol.Name]).Evaluate(expression);

    /// <summary>One level of an expression. Each form comes with its relative frequency.</summary>
    private static Gen<string> AnyForm(Gen<string> inner) =>
        Gen.Frequency(
            (2, Leaf),
            (8, Arithmetic(inner)),
            (2, Quotient(inner)),
            (1, WholePower(inner)),
            (1, GeneralPower(inner)),
            (1, Negation(inner)),
            (2, CallWithAnyArgument(inner)),
            (1, CallWithBoundedArgument(inner)),
            (1, MinOrMax(inner)),
            (1, Conditional(inner))
        );

    private static Gen<string> Arithmetic(Gen<string> inner) =>
        Gen.Select(inner, Choice("+ - * *"), inner, (left, sign, right) => $"({left} {sign} {right})");

    private static Gen<string> Quotient(Gen<string> inner) =>
        Gen.Select(inner, inner, (above, below) => $"({above} / (1 + {below}^2))");

    private static Gen<string> WholePower(Gen<string> inner) =>
        Gen.Select(inner, Choice("2 3 0 1"), (operand, exponent) => $"({operand}^{exponent})");

    private static Gen<string> GeneralPower(Gen<string> inner) =>
        Gen.Select(inner, Choice("0.5 -1 a -b x"), (operand, exponent) => $"((1 + {operand}^2)^{exponent})");

    private static Gen<string> Negation(Gen<string> inner) => inner.Select(operand => $"(-{operand})");

    private static Gen<string> CallWithAnyArgument(Gen<string> inner) =>
        Gen.Select(Choice("sin cos tanh atan abs"), inner, (function, argument) => $"{function}({argument})");

    // The argument lies between 1/6 and 5/6, where all of these functions are smooth and moderate.
    private static Gen<string> CallWithBoundedArgument(Gen<string> inner)
    {
        var functions = Choice("log sqrt log10 exp sinh cosh tan asin acos");
        return Gen.Select(functions, inner, (function, argument) => $"{function}(0.5 + sin({argument})/3)");
    }

    // The odd constants here and in Conditional avoid ties, where the derivative would not exist.
    private static Gen<string> MinOrMax(Gen<string> inner) =>
        Gen.Select(Choice("min max"), inner, inner, (function, left, right) => $"{function}({left}, {right} + 0.123)");

    private static Gen<string> Conditional(Gen<string> inner) =>
        Gen.Select(inner, inner, inner, (tested, then, otherwise) =>
            $"(if {tested} < 0.777 and not x > 9 then {then} else {otherwise})"
        );

    /// <summary>One of the words, which are separated by spaces.</summary>
    private static Gen<string> Choice(string words) => Gen.OneOf(words.Split(' '));
}
