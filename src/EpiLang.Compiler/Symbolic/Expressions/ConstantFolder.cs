namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The value of an expression whose names all have values: a dimension's size, an index, a printed formula.
/// Runs never come here; they use emitted code. A condition gives 1 or 0.
/// </summary>
internal sealed class ConstantFolder(Func<Expr, double> valueOf)
{
    private readonly Dictionary<Expr, double> done = [];

    public double Evaluate(Expr e)
    {
        if (e.IsNumber)
            return e.Number.ToDouble();
        if (!done.TryGetValue(e, out double value))
            done[e] = value = Compute(e);
        return value;
    }

    /// <summary>The position of an element whose indices are numbers, or null if one is out of range.</summary>
    public static int? Position(Expr element)
    {
        int position = 0;
        for (int axis = 0; axis < element.Args.Length; axis++)
        {
            var dimension = element.Symbol.Dimensions[axis];
            if (
                element.Args[axis] is not { IsNumber: true, Number.AsInt: { } value }
                || value < dimension.First
                || value > dimension.Last
            )
                return null;
            position = position * dimension.Count + value - dimension.First;
        }
        return position;
    }

    private double Compute(Expr e) =>
        e.Op switch
        {
            Op.Ref => Read(
                e.WithArgs(
                    Array.ConvertAll(e.Args, index =>
                        Evaluate(index) is var value && double.IsFinite(value) ? (Expr)Rational.From(value) : index
                    )
                )
            ),
            Op.Add => e.Args.Aggregate(e.Number.ToDouble(), (total, term) => total + Evaluate(term)),
            Op.Mul => Product(e),
            Op.Pow => Math.Pow(Evaluate(e.Base), Evaluate(e.Exponent)),
            Op.Call => e.Function.Value switch
            {
                Func<double, double> unary => unary(Evaluate(e.Args[0])),
                Func<double, double, double> binary => e.Args.Select(Evaluate).Aggregate(binary),
                _ => Evaluate(
                    (e.Function.Expansion ?? throw new InvalidOperationException($"{e.Function.Name} has no value."))(
                        e.Args
                    )
                ),
            },
            Op.Sum => Enumerable
                .Range(e.Symbol.Range.First, e.Symbol.Range.Count)
                .Sum(value => Evaluate(e.Args[0].Substitute(e.Symbol.Value, value))),
            Op.If => Evaluate(e.Args[Evaluate(e.Args[0]) != 0 ? 1 : 2]),
            Op.And => e.Args.All(part => Evaluate(part) != 0) ? 1 : 0,
            Op.Or => e.Args.Any(part => Evaluate(part) != 0) ? 1 : 0,
            Op.Not => 1 - Evaluate(e.Args[0]),
            _ => Expr.ComparisonHolds(e.Op, Evaluate(e.Args[0]), Evaluate(e.Args[1])) ? 1 : 0,
        };

    private double Product(Expr e)
    {
        var (above, below) = e.Number.IsSmall
            ? ((double)e.Number.Numerator, (double)e.Number.Denominator)
            : (e.Number.ToDouble(), 1);
        foreach (var factor in e.Args)
        {
            if (factor.IsDivisor)
                below *= Evaluate(factor.WithPositiveExponent);
            else
                above *= Evaluate(factor);
        }
        return above / below;
    }

    private double Read(Expr element) =>
        element.Let is { } let ? Evaluate(let.At(element.Args))
        : element.Symbol.Data is { } data
            ? Position(element) is { } position ? data[position]
                : double.NaN
        : valueOf(element);
}
