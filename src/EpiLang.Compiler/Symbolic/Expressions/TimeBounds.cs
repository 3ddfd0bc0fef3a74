using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Symbolic interval arithmetic. It gives expressions that bound a value while t runs from start to end and everything
/// else stays fixed. Functions that have an expansion must be expanded first.
/// </summary>
internal sealed class TimeBounds(Expr start, Expr end)
{
    private readonly Dictionary<Expr, ExprInterval> cache = [];

    public ExprInterval Of(Expr expression)
    {
        if (!expression.DependsOn(Depends.Time))
            return ExprInterval.Point(expression);
        if (cache.TryGetValue(expression, out var cached))
            return cached;

        var bounds = expression.Op == Op.Ref ? OfRef(expression) : OfOperation(expression);
        cache[expression] = bounds;
        return bounds;
    }

    // A Ref that depends on time is either a let or t itself.
    private ExprInterval OfRef(Expr reference) =>
        reference.Let is { } let ? Of(let.At(reference.Args)) : new ExprInterval(start, end);

    private ExprInterval OfOperation(Expr expression)
    {
        ExprInterval[] args = Array.ConvertAll(expression.Args, Of);
        return expression.Op switch
        {
            Op.Mul => OfProduct(expression),
            Op.Pow => OfPower(args[0], args[1]),
            Op.Call => OfCall(expression, args),
            Op.If => OfIf(args[0], args[1], args[2]),
            Op.Not => OfDecreasing(expression, args),
            Op.Less or Op.LessEqual or Op.Greater or Op.GreaterEqual => OfInequality(expression, args[0], args[1]),
            Op.Equal or Op.NotEqual => OfEquality(expression),
            _ => OfIncreasing(expression, args),
        };
    }

    private ExprInterval OfProduct(Expr product)
    {
        var fixedFactors = product.Args.Where(factor => !factor.DependsOn(Depends.Time));
        var varyingFactors = product.Args.Where(factor => factor.DependsOn(Depends.Time));
        var fixedPart = ExprInterval.Point(Mul([product.Number, .. fixedFactors]));
        var varyingPart = varyingFactors.Select(Of).Aggregate(Multiply);
        return Multiply(fixedPart, varyingPart);
    }

    private static ExprInterval Multiply(ExprInterval a, ExprInterval b)
    {
        bool hasKnownSign = a.IsPoint && a.Low.IsNumber;
        if (!hasKnownSign)
            return Hull(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High);

        var scale = a.Low;
        return scale.Number.Sign >= 0
            ? new ExprInterval(scale * b.Low, scale * b.High)
            : new ExprInterval(scale * b.High, scale * b.Low);
    }

    private static ExprInterval OfPower(ExprInterval @base, ExprInterval exponent)
    {
        // Only a whole power of a negative number has a value.
        var isWholePower = exponent.IsPoint ? Compare(Op.Equal, Floor[exponent.Low], exponent.Low) : False;
        if (!@base.IsPoint)
            @base = @base with { Low = If(isWholePower, @base.Low, WithoutNegatives(@base).Low) };

        // The extremes lie at the corners, or where the base passes through 0, as for x^2.
        Expr[] bases = @base.IsPoint ? [@base.Low] : [@base.Low, @base.High, NearestToZero(@base)];
        var candidates = new List<Expr>();
        foreach (var value in bases)
        {
            candidates.Add(Pow(value, exponent.Low));
            candidates.Add(Pow(value, exponent.High));
        }
        return Hull(candidates);
    }

    private static ExprInterval OfCall(Expr call, ExprInterval[] args)
    {
        var function = call.Function;
        if (function.Bounds is not null)
            return function.Bounds(args[0]);
        if (function.Domain is Domain.NonNegative or Domain.Positive)
            args = [WithoutNegatives(args[0])];
        if (function.Domain == Domain.MinusOneToOne)
            args = [new ExprInterval(Clamp(-1, args[0]), Clamp(1, args[0]))];

        return function.Monotonicity switch
        {
            Monotonicity.MinimumAtZero => OfMinimumAtZero(function, args[0]),
            Monotonicity.Decreasing => OfDecreasing(call, args),
            _ => OfIncreasing(call, args),
        };
    }

    private static ExprInterval OfMinimumAtZero(Function function, ExprInterval x) =>
        new(function[NearestToZero(x)], Max[function[x.Low], function[x.High]]);

    private static ExprInterval OfIf(ExprInterval condition, ExprInterval then, ExprInterval otherwise)
    {
        var mustHold = condition.Low;
        var mayHold = condition.High;
        var low = If(mustHold, then.Low, If(mayHold, Min[then.Low, otherwise.Low], otherwise.Low));
        var high = If(mustHold, then.High, If(mayHold, Max[then.High, otherwise.High], otherwise.High));
        return new ExprInterval(low, high);
    }

    private static ExprInterval OfInequality(Expr inequality, ExprInterval left, ExprInterval right)
    {
        var withLeftHighest = inequality.WithArgs([left.High, right.Low]);
        var withLeftLowest = inequality.WithArgs([left.Low, right.High]);
        return inequality.Op is Op.Less or Op.LessEqual
            ? new ExprInterval(withLeftHighest, withLeftLowest)
            : new ExprInterval(withLeftLowest, withLeftHighest);
    }

    private ExprInterval OfEquality(Expr comparison)
    {
        var left = comparison.Args[0];
        var right = comparison.Args[1];
        var isEqual = And(Compare(Op.LessEqual, left, right), Compare(Op.GreaterEqual, left, right));
        return Of(comparison.Op == Op.Equal ? isEqual : Not(isEqual));
    }

    /// <summary>Bounds an operation that rises with each argument, as sums, And and Or do.</summary>
    private static ExprInterval OfIncreasing(Expr expression, ExprInterval[] args)
    {
        var atLows = expression.WithArgs(Array.ConvertAll(args, arg => arg.Low));
        var atHighs = expression.WithArgs(Array.ConvertAll(args, arg => arg.High));
        return new ExprInterval(atLows, atHighs);
    }

    private static ExprInterval OfDecreasing(Expr expression, ExprInterval[] args)
    {
        var (atLows, atHighs) = OfIncreasing(expression, args);
        return new ExprInterval(atHighs, atLows);
    }

    /// <summary>The smallest interval that contains all the values.</summary>
    private static ExprInterval Hull(params IEnumerable<Expr> values)
    {
        Expr[] distinct = [.. values.Distinct()];
        return new ExprInterval(Min[distinct], Max[distinct]);
    }

    /// <summary>
    /// Overestimation or rounding can take an interval below 0, where a root has no value. One that lies wholly below
    /// 0 stays there, since then the model is at fault.
    /// </summary>
    private static ExprInterval WithoutNegatives(ExprInterval x) => x with { Low = NearestToZero(x) };

    private static Expr NearestToZero(ExprInterval x) => Clamp(0, x);

    /// <summary>The point of the interval that is nearest to the value.</summary>
    private static Expr Clamp(Expr value, ExprInterval x) => Max[x.Low, Min[x.High, value]];
}
