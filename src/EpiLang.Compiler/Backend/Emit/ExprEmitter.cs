using EpiLang.Compiler.Symbolic.Expressions;
using ParameterExpression = System.Linq.Expressions.ParameterExpression;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Turns symbolic expressions into straight-line code, in which a part that is used twice is computed once.
/// Both branches of an 'if' may be computed and one is then chosen, so a NaN in the other does no harm.
/// </summary>
internal sealed class ExprEmitter
{
    /// <summary>After this many operations a result goes into a variable, which keeps the trees shallow.</summary>
    private const int MaxChainLength = 16;

    /// <summary>Whole powers up to this are multiplied out, and higher ones call Math.Pow.</summary>
    private const int MaxMultipliedPower = 16;

    private readonly CodeBuilder code;
    private readonly bool computesLets;
    private readonly Func<Expr, LaneValue> readRef;
    private readonly HashSet<Expr> sharedParts = [];
    private readonly Dictionary<Expr, LaneValue> emitted = [];
    private readonly Stack<Expr> emissionOrder = [];

    private ExprEmitter(CodeBuilder code, bool computesLets, Func<Expr, LaneValue> readRef)
    {
        this.code = code;
        this.computesLets = computesLets;
        this.readRef = readRef;
    }

    /// <param name="code">Receives the variables that hold shared parts.</param>
    /// <param name="roots">All the expressions that will be emitted.</param>
    /// <param name="computesLets">Whether a let is computed from its body, or read like any other Ref.</param>
    /// <param name="readRef">Gives the value of a Ref.</param>
    public static ExprEmitter Create(CodeBuilder code, Expr[] roots, bool computesLets, Func<Expr, LaneValue> readRef)
    {
        var emitter = new ExprEmitter(code, computesLets, readRef);
        var visited = new HashSet<Expr>();
        foreach (var root in roots)
            emitter.FindSharedParts(root, visited);
        return emitter;
    }

    public LaneValue Emit(Expr expression)
    {
        if (emitted.TryGetValue(expression, out var earlier))
            return earlier;

        var value = Translate(expression);
        if (NeedsVariable(expression, value))
            value = code.NewVariable(value);
        emitted[expression] = value;
        emissionOrder.Push(expression);
        return value;
    }

    private void FindSharedParts(Expr expression, HashSet<Expr> visited)
    {
        if (!visited.Add(expression))
        {
            sharedParts.Add(expression);
            return;
        }

        foreach (var operand in EmittedOperands(expression))
            FindSharedParts(operand, visited);
    }

    /// <summary>The operands as emitted: a negative term is subtracted, and a negative power divides.</summary>
    private Expr[] EmittedOperands(Expr expression) =>
        expression.Op switch
        {
            Op.Ref => computesLets && expression.Let is { } let ? [let.Body] : [],
            Op.Add => Array.ConvertAll(expression.Args, WithoutSign),
            Op.Mul => Array.ConvertAll(expression.Args, factor => factor.WithPositiveExponent),
            Op.Pow when expression.IsDivisor => [expression.WithPositiveExponent],
            _ => expression.Args,
        };

    private bool NeedsVariable(Expr expression, LaneValue value)
    {
        bool isConstantOrVariable = expression.IsNumber || value.Parts[0] is ParameterExpression;
        if (isConstantOrVariable)
            return false;

        // Given a nested chain of calls, the JIT copies all their operands to the stack before it begins.
        bool isNestedCall = IsFusedMultiplyAdd(expression) && IsFusedMultiplyAdd(expression.Args[^1]);
        return sharedParts.Contains(expression) || isNestedCall || expression.Depth % MaxChainLength == 0;
    }

    private LaneValue Translate(Expr expression)
    {
        var args = expression.Args;
        return expression.Op switch
        {
            Op.Number => expression.Number.ToDouble(),
            Op.Ref => computesLets && expression.Let is { } let ? Emit(let.Body) : readRef(expression),
            Op.Add => EmitSum(expression),
            Op.Mul => EmitProduct(expression),
            Op.Pow => expression.IsDivisor ? EmitProduct(expression) : EmitPower(expression),
            Op.Call when expression.Function == Functions.FiniteOr => EmitFiniteOr(args[0], args[1]),
            Op.Call when expression.Function == Functions.Provided => LaneValue.Select(
                IsFinite(Emit(args[1])),
                Emit(args[0]),
                double.NaN
            ),
            Op.Call => EmitCall(expression.Function, Array.ConvertAll(args, Emit)),
            Op.If => LaneValue.Select(Emit(args[0]), Emit(args[1]), Emit(args[2])),
            Op.And => Fold(args, (all, next) => all & Emit(next)) ?? LaneValue.True,
            Op.Or => Fold(args, (any, next) => any | Emit(next)) ?? LaneValue.False,
            Op.Not => !Emit(args[0]),
            Op.Less => Emit(args[0]) < Emit(args[1]),
            Op.LessEqual => Emit(args[0]) <= Emit(args[1]),
            Op.Greater => Emit(args[0]) > Emit(args[1]),
            Op.GreaterEqual => Emit(args[0]) >= Emit(args[1]),
            Op.Equal => LaneValue.Equal(Emit(args[0]), Emit(args[1])),
            Op.NotEqual => !LaneValue.Equal(Emit(args[0]), Emit(args[1])),
            _ => throw new InvalidOperationException("Sums are lifted or unrolled before they are emitted."),
        };
    }

    /// <summary>Negative terms are subtracted, so only a sum without a positive term needs a negation.</summary>
    private LaneValue EmitSum(Expr sum)
    {
        var terms = InOrderOfAddition(sum.Terms);
        int firstPositive = terms.FindIndex(term => !IsNegative(term));
        int leadingLossCount = firstPositive < 0 ? terms.Count : firstPositive;

        var leadingLosses = terms[..leadingLossCount].ConvertAll(WithoutSign);
        var loss = Fold(leadingLosses, (total, term) => total + Emit(term));
        var rest = Fold(terms[leadingLossCount..], AddOrSubtract);
        if (loss is null)
            return rest ?? 0;
        return rest is null ? -loss : rest - loss;
    }

    private LaneValue AddOrSubtract(LaneValue total, Expr term) =>
        IsNegative(term) ? total - Emit(-term) : total + Emit(term);

    private static List<Expr> InOrderOfAddition(Expr[] terms)
    {
        var ordered = terms.ToList();

        // Shallow terms are ready first, so adding them first shortens the wait for the deepest.
        if (ordered.Count <= MaxChainLength)
            InsertionSortByDepth(ordered);
        if (IsNegative(ordered[0]) && ordered[1].Coefficient.Sign > 0)
            (ordered[0], ordered[1]) = (ordered[1], ordered[0]);
        return ordered;
    }

    private static void InsertionSortByDepth(List<Expr> terms)
    {
        for (int i = 1; i < terms.Count; i++)
        {
            for (int j = i; j > 0 && WithoutSign(terms[j]).Depth < WithoutSign(terms[j - 1]).Depth; j--)
                (terms[j], terms[j - 1]) = (terms[j - 1], terms[j]);
        }
    }

    private LaneValue EmitProduct(Expr product)
    {
        var multipliers = Array.FindAll(product.Factors, factor => !factor.IsDivisor);
        var numerator = Multiply(multipliers);
        var divisors = Array.FindAll(product.Factors, factor => factor.IsDivisor);
        var denominator = Multiply(Array.ConvertAll(divisors, factor => factor.WithPositiveExponent));

        // x/7 is divided, not multiplied by a rounded 1/7: 49/7 must be 7.
        var coefficient = product.Coefficient;
        bool splitsCoefficient = coefficient.HasExactDoubleParts && !coefficient.Denominator.IsPowerOfTwo;
        if (splitsCoefficient)
        {
            return Scale((double)coefficient.Numerator, numerator)
                / Scale((double)coefficient.Denominator, denominator);
        }

        var scaled = Scale(coefficient.ToDouble(), numerator);
        return denominator is null ? scaled : scaled / denominator;
    }

    private LaneValue? Multiply(Expr[] factors) => Fold(factors, (product, factor) => product * Emit(factor));

    /// <summary>A null product stands for 1.</summary>
    private static LaneValue Scale(double constant, LaneValue? product)
    {
        if (product is null)
            return constant;
        return constant switch
        {
            1 => product,
            -1 => -product,
            _ => constant * product,
        };
    }

    private LaneValue EmitPower(Expr power)
    {
        var exponent = power.Exponent;
        if (exponent == Expr.One / 2)
            return EmitCall(Functions.Sqrt, [Emit(power.Base)]);

        int? wholeExponent = exponent.IsNumber ? exponent.Number.AsInt : null;
        if (wholeExponent <= MaxMultipliedPower)
            return PowerBySquaring(Emit(power.Base), wholeExponent.Value);

        var pow = new Func<double, double, double>(Math.Pow);
        return LaneValue.Call(pow, hasVectorForm: false, Emit(power.Base), Emit(exponent));
    }

    private LaneValue PowerBySquaring(LaneValue value, int exponent)
    {
        LaneValue? result = null;
        var square = code.NewVariable(value);
        for (int remaining = exponent; remaining > 0; remaining /= 2)
        {
            if (remaining % 2 == 1)
                result = result is null ? square : result * square;
            if (remaining > 1)
                square = code.NewVariable(square * square);
        }
        return result ?? 1;
    }

    private LaneValue EmitCall(Function function, LaneValue[] arguments)
    {
        if (function.Implementation is not { } implementation)
            throw new InvalidOperationException($"{function.Name} is expanded before it is emitted.");
        if (implementation is not Func<double, double, double>)
            return LaneValue.Call(implementation, function.HasVectorForm, arguments);

        // A function of two arguments is folded over any more, as in min(min(a, b), c).
        var result = arguments[0];
        for (int i = 1; i < arguments.Length; i++)
            result = code.NewVariable(LaneValue.Call(implementation, function.HasVectorForm, result, arguments[i]));
        return result;
    }

    /// <summary>The fallback is rarely needed, so it stands behind a branch and usually costs one test.</summary>
    private LaneValue EmitFiniteOr(Expr value, Expr fallback)
    {
        if (value.IsNumber)
            return Emit(value);

        var result = code.NewVariable(Emit(value));
        int emittedBefore = emissionOrder.Count;
        code.If(!IsFinite(result).InAllLanes(), () =>
            code.Assign(result, LaneValue.Select(IsFinite(result), result, Emit(fallback)))
        );

        // The variables of the fallback end with its block.
        while (emissionOrder.Count > emittedBefore)
            emitted.Remove(emissionOrder.Pop());
        return result;
    }

    private static LaneValue IsFinite(LaneValue value) => LaneValue.Abs(value) < double.PositiveInfinity;

    /// <summary>Combines the operands from left to right. The result is null if there are none.</summary>
    private LaneValue? Fold(IReadOnlyList<Expr> operands, Func<LaneValue, Expr, LaneValue> combine)
    {
        if (operands.Count == 0)
            return null;

        var result = Emit(operands[0]);
        for (int i = 1; i < operands.Count; i++)
        {
            result = combine(result, operands[i]);
            if (i % MaxChainLength == 0)
                result = code.NewVariable(result);
        }
        return result;
    }

    private static bool IsFusedMultiplyAdd(Expr expression) => expression.FunctionOrNull == Functions.FusedMultiplyAdd;

    private static bool IsNegative(Expr term) => term.Coefficient.Sign < 0;

    private static Expr WithoutSign(Expr term) => IsNegative(term) ? -term : term;
}
