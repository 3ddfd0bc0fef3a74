using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>What is known about the sign of an expression throughout a run.</summary>
internal enum Sign
{
    Zero,
    NonNegative,
    NonPositive,
    Unknown,
}

/// <summary>Derives the sign of an expression from the signs of its parts. Its lets must have been inlined.</summary>
/// <param name="quantities">Tells which expressions are constant.</param>
/// <param name="atStart">Evaluates a constant expression.</param>
/// <param name="nonNegative">The changing symbols that are assumed never to be negative.</param>
internal sealed class SignAnalysis(
    QuantityTable quantities,
    InitialValueEvaluator atStart,
    IReadOnlySet<Symbol> nonNegative
)
{
    private readonly Dictionary<Expr, Sign> cache = [];

    public bool IsNeverNegative(Expr expression) => SignOf(expression) is Sign.Zero or Sign.NonNegative;

    private Sign SignOf(Expr expression)
    {
        if (cache.TryGetValue(expression, out var cached))
            return cached;

        bool isConstant = quantities.IsConstant(expression);
        var sign = isConstant ? SignOfNumber(atStart.Evaluate(expression)) : SignFromParts(expression);
        cache[expression] = sign;
        return sign;
    }

    private static Sign SignOfNumber(double value) =>
        value switch
        {
            0 => Sign.Zero,
            > 0 => Sign.NonNegative,
            < 0 => Sign.NonPositive,
            double.NaN => Sign.Unknown,
        };

    private Sign SignFromParts(Expr expression) =>
        expression.Op switch
        {
            Op.Ref when expression.Symbol == Symbol.Time || nonNegative.Contains(expression.Symbol) => Sign.NonNegative,
            Op.Add when IsRemainderAfterMove(expression) => Sign.NonNegative,
            Op.Add => CommonSign(expression.Terms),
            Op.If => CommonSign(expression.Args[1..]),
            Op.Mul => SignOfProduct(expression),
            Op.Pow => SignOfPower(expression.Base, expression.Exponent),
            Op.Call => SignOfCall(expression.Function, expression.Args),
            _ => Sign.Unknown,
        };

    /// <summary>Recognises x - min(amount, x), which is how a 'move' out of a compartment is exported.</summary>
    private static bool IsRemainderAfterMove(Expr sum)
    {
        if (sum.Terms is not [{ Op: Op.Ref } held, { Op: Op.Mul, Args: [{ Op: Op.Call } moved] } subtracted])
            return false;

        return subtracted == -moved && moved.Function == Functions.Min && moved.Args.Contains(held);
    }

    /// <summary>The sign that all the nonzero parts share, which a sum or a choice of them has too.</summary>
    private Sign CommonSign(Expr[] parts)
    {
        var common = Sign.Zero;
        foreach (var part in parts)
        {
            var sign = SignOf(part);
            if (common == Sign.Zero)
                common = sign;
            else if (sign != Sign.Zero && sign != common)
                common = Sign.Unknown;
        }
        return common;
    }

    private Sign SignOfProduct(Expr product)
    {
        var sign = SignOfNumber(product.Coefficient.Sign);
        foreach (var factor in product.Factors)
            sign = Multiply(sign, SignOf(factor));
        return sign;
    }

    private static Sign Multiply(Sign left, Sign right)
    {
        if (left == Sign.Zero || right == Sign.Zero)
            return Sign.Zero;
        if (left == Sign.Unknown || right == Sign.Unknown)
            return Sign.Unknown;
        return left == right ? Sign.NonNegative : Sign.NonPositive;
    }

    private Sign SignOfPower(Expr @base, Expr exponent)
    {
        if (SignOf(@base) == Sign.Zero && SignOf(exponent) == Sign.NonNegative)
            return Sign.Zero;

        bool isEvenPower = exponent.IsNumber && exponent.Number.AsInt % 2 == 0;
        return IsNeverNegative(@base) || isEvenPower ? Sign.NonNegative : Sign.Unknown;
    }

    private Sign SignOfCall(Function function, Expr[] args)
    {
        if (function == Functions.Exp || function == Functions.Abs || function == Functions.Sqrt)
            return Sign.NonNegative;
        if (function == Functions.Max && args.Any(IsNeverNegative))
            return Sign.NonNegative;
        if (function == Functions.Min && args.All(IsNeverNegative))
            return args.Any(arg => SignOf(arg) == Sign.Zero) ? Sign.Zero : Sign.NonNegative;
        return Sign.Unknown;
    }
}
