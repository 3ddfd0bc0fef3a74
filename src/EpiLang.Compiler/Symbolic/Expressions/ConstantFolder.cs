namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Evaluates an expression whose names all have values, such as a dimension's size, an index or a printed formula. A
/// condition gives 1 or 0. Runs do not use this interpreter; they use emitted code.
/// </summary>
/// <param name="valueOf">Gives the value of an element of any symbol that is neither a let nor data.</param>
internal sealed class ConstantFolder(Func<Expr, double> valueOf)
{
    private readonly Dictionary<Expr, double> cache = [];

    public double Evaluate(Expr expression)
    {
        if (expression.IsNumber)
            return expression.Number.ToDouble();
        if (cache.TryGetValue(expression, out double cached))
            return cached;

        double value = Compute(expression);
        cache[expression] = value;
        return value;
    }

    /// <summary>
    /// The position of an element in its family, counted from 0 in row-major order. It is null unless every index is a
    /// whole number in range.
    /// </summary>
    public static int? PositionOf(Expr element)
    {
        int position = 0;
        for (int axis = 0; axis < element.Args.Length; axis++)
        {
            if (element.Args[axis] is not { IsNumber: true, Number.AsInt: { } index })
                return null;

            var dimension = element.Symbol.Dimensions[axis];
            if (index < dimension.First || index > dimension.Last)
                return null;

            position = position * dimension.Count + index - dimension.First;
        }
        return position;
    }

    private double Compute(Expr expression) =>
        expression.Op switch
        {
            Op.Ref => EvaluateRef(expression),
            Op.Add => EvaluateSum(expression),
            Op.Mul => EvaluateProduct(expression),
            Op.Pow => Math.Pow(Evaluate(expression.Base), Evaluate(expression.Exponent)),
            Op.Call => EvaluateCall(expression.Function, expression.Args),
            Op.Sum => EvaluateIndexedSum(expression.Symbol, expression.Args[0]),
            Op.If => Evaluate(Holds(expression.Args[0]) ? expression.Args[1] : expression.Args[2]),
            Op.Not => 1 - Evaluate(expression.Args[0]),
            _ => ComputeCondition(expression) ? 1 : 0,
        };

    private double EvaluateRef(Expr reference)
    {
        var element = reference.WithArgs(Array.ConvertAll(reference.Args, FoldIndex));
        if (element.Let is { } let)
            return Evaluate(let.At(element.Args));
        if (element.Symbol.Data is not { } data)
            return valueOf(element);

        return PositionOf(element) is { } position ? data[position] : double.NaN;
    }

    /// <summary>The index as a number, if it has a value.</summary>
    public Expr FoldIndex(Expr index)
    {
        if (index is { IsNumber: true, Number.AsInt: not null })
            return index;

        double value = Evaluate(index);
        return double.IsFinite(value) ? Rational.From(value) : index;
    }

    private double EvaluateSum(Expr sum)
    {
        double total = sum.Number.ToDouble();
        foreach (var term in sum.Args)
            total += Evaluate(term);
        return total;
    }

    // Dividing once, at the end, keeps a quotient such as 49/49 exact, where 49 * (1/49) is not.
    private double EvaluateProduct(Expr product)
    {
        var coefficient = product.Number;
        double numerator = coefficient.HasExactDoubleParts ? (double)coefficient.Numerator : coefficient.ToDouble();
        double denominator = coefficient.HasExactDoubleParts ? (double)coefficient.Denominator : 1;
        foreach (var factor in product.Args)
        {
            if (factor.IsDivisor)
                denominator *= Evaluate(factor.WithPositiveExponent);
            else
                numerator *= Evaluate(factor);
        }
        return numerator / denominator;
    }

    private double EvaluateCall(Function function, Expr[] args)
    {
        if (function.Implementation is Func<double, double> unary)
            return unary(Evaluate(args[0]));
        if (function.Implementation is Func<double, double, double> binary)
            return args.Select(Evaluate).Aggregate(binary);
        if (function.Expansion is { } expand)
            return Evaluate(expand(args));

        throw new InvalidOperationException($"{function.Name} has no value.");
    }

    private double EvaluateIndexedSum(Symbol index, Expr term)
    {
        double total = 0;
        for (int value = index.Range.First; value <= index.Range.Last; value++)
            total += Evaluate(term.Substitute(index.Value, value));
        return total;
    }

    private bool ComputeCondition(Expr condition) =>
        condition.Op switch
        {
            Op.And => Array.TrueForAll(condition.Args, Holds),
            Op.Or => Array.Exists(condition.Args, Holds),
            _ => Expr.ComparisonHolds(condition.Op, Evaluate(condition.Args[0]), Evaluate(condition.Args[1])),
        };

    private bool Holds(Expr condition) => Evaluate(condition) != 0;
}
