using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Symbolic expressions to straight-line code; a part that is used twice is computed once.
/// Both branches of an 'if' are computed and one is chosen, so a NaN in the other does no harm.
/// </summary>
internal sealed class ExprEmitter
{
    private const int LongestChain = 16,
        HighestPowerMultiplied = 16;

    private readonly CodeBuilder code;
    private readonly Func<Expr, LaneValue> read;
    private readonly bool throughLets;
    private readonly HashSet<Expr> seen = [],
        shared = [];
    private readonly Dictionary<Expr, LaneValue> done = [];

    /// <param name="code">Where shared parts are assigned.</param>
    /// <param name="roots">All that will be asked for.</param>
    /// <param name="throughLets">Whether lets are computed here, or read like any other Ref.</param>
    /// <param name="read">The value of a Ref.</param>
    public ExprEmitter(CodeBuilder code, IEnumerable<Expr> roots, bool throughLets, Func<Expr, LaneValue> read)
    {
        (this.code, this.throughLets, this.read) = (code, throughLets, read);
        foreach (var root in roots)
            Count(root);
    }

    public LaneValue Of(Expr e)
    {
        if (done.TryGetValue(e, out var known))
            return known;
        var value = Emit(e);
        bool isCheap = e.IsNumber || value.Parts[0] is System.Linq.Expressions.ParameterExpression;
        // Given a nested chain of calls, the JIT copies all their operands to the stack before it begins.
        bool isLink =
            e.FunctionOrNull == Functions.FusedMultiplyAdd && e.Args[^1].FunctionOrNull == Functions.FusedMultiplyAdd;
        return done[e] =
            !isCheap && (shared.Contains(e) || isLink || e.Depth % LongestChain == 0) ? code.Let(value) : value;
    }

    private static Expr Unsigned(Expr term) => term.Coefficient.Sign < 0 ? -term : term;

    private Expr[] Operands(Expr e) =>
        e.Op switch
        {
            Op.Ref => throughLets && e.Let is { } let ? [let.Body] : [],
            Op.Add => Array.ConvertAll(e.Args, Unsigned),
            Op.Mul => Array.ConvertAll(e.Args, factor => factor.WithPositiveExponent),
            Op.Pow when e.IsDivisor => [e.WithPositiveExponent],
            _ => e.Args,
        };

    private void Count(Expr e)
    {
        if (!seen.Add(e))
            shared.Add(e);
        else
            foreach (var operand in Operands(e))
                Count(operand);
    }

    private LaneValue Emit(Expr e) =>
        e.Op switch
        {
            Op.Number => e.Number.ToDouble(),
            Op.Ref => Operands(e) is [var body] ? Of(body) : read(e),
            Op.Add => Sum(e),
            Op.Mul => Product(e),
            Op.Pow => e.IsDivisor ? Product(e) : Power(e),
            Op.Call => Call(e.Function, Array.ConvertAll(e.Args, Of)),
            Op.If => LaneValue.Select(Of(e.Args[0]), Of(e.Args[1]), Of(e.Args[2])),
            Op.And => Fold(e.Args, (a, b) => a & Of(b)) ?? LaneValue.Truth(true),
            Op.Or => Fold(e.Args, (a, b) => a | Of(b)) ?? LaneValue.Truth(false),
            Op.Not => !Of(e.Args[0]),
            Op.Less => Of(e.Args[0]) < Of(e.Args[1]),
            Op.LessEqual => Of(e.Args[0]) <= Of(e.Args[1]),
            Op.Greater => Of(e.Args[0]) > Of(e.Args[1]),
            Op.GreaterEqual => Of(e.Args[0]) >= Of(e.Args[1]),
            Op.Equal => LaneValue.Equal(Of(e.Args[0]), Of(e.Args[1])),
            Op.NotEqual => !LaneValue.Equal(Of(e.Args[0]), Of(e.Args[1])),
            _ => throw new InvalidOperationException("Sums are lifted or unrolled before they are emitted."),
        };

    private LaneValue? Fold(IReadOnlyList<Expr> operands, Func<LaneValue, Expr, LaneValue> combine)
    {
        var result = operands.Count == 0 ? null : Of(operands[0]);
        for (int i = 1; result is not null && i < operands.Count; i++)
            result = i % LongestChain == 0 ? code.Let(combine(result, operands[i])) : combine(result, operands[i]);
        return result;
    }

    // Shallow terms are ready first, so adding them first shortens the wait for the deepest.
    private LaneValue Sum(Expr e)
    {
        var terms = e.Terms.ToList();
        for (int i = 1; i < terms.Count && terms.Count <= LongestChain; i++)
        {
            for (int j = i; j > 0 && Unsigned(terms[j]).Depth < Unsigned(terms[j - 1]).Depth; j--)
                (terms[j], terms[j - 1]) = (terms[j - 1], terms[j]);
        }
        if (terms[0].Coefficient.Sign < 0 && terms[1].Coefficient.Sign > 0)
            (terms[0], terms[1]) = (terms[1], terms[0]);
        bool negated = terms[0].Coefficient.Sign < 0;
        int losses = negated ? terms.TakeWhile(term => term.Coefficient.Sign < 0).Count() : 0;
        var loss = Fold(terms[..losses].ConvertAll(Unsigned), (total, term) => total + Of(term));
        if (loss is not null && losses == terms.Count)
            return -loss;
        var rest = Fold(terms[losses..], (total, term) =>
            term.Coefficient.Sign < 0 ? total - Of(-term) : total + Of(term)
        ) ?? 0;
        return loss is null ? rest : rest - loss;
    }

    // x/7 is divided, not multiplied by a rounded 1/7: 49/7 must be 7.
    private LaneValue Product(Expr e)
    {
        var coefficient = e.Coefficient;
        var above = Fold([.. e.Factors.Where(factor => !factor.IsDivisor)], (product, factor) => product * Of(factor));
        var below = Fold(
            [.. e.Factors.Where(factor => factor.IsDivisor).Select(factor => factor.WithPositiveExponent)],
            (product, factor) => product * Of(factor)
        );
        bool divides = coefficient.HasExactDoubleParts && !coefficient.Denominator.IsPowerOfTwo;
        double scale = divides ? (double)coefficient.Numerator : coefficient.ToDouble();
        if (divides)
            below = below is null ? (double)coefficient.Denominator : (double)coefficient.Denominator * below;
        above =
            above is null ? scale
            : scale == 1 ? above
            : scale == -1 ? -above
            : scale * above;
        return below is null ? above : above / below;
    }

    private LaneValue Power(Expr e)
    {
        if (e.Exponent == Expr.One / 2)
            return Call(Functions.Sqrt, [Of(e.Base)]);
        if (e.Exponent is not { IsNumber: true, Number.AsInt: <= HighestPowerMultiplied and { } power })
            return LaneValue.Call(new Func<double, double, double>(Math.Pow), false, Of(e.Base), Of(e.Exponent));
        LaneValue? result = null;
        for (var square = code.Let(Of(e.Base)); power > 0; power >>= 1)
        {
            if (power % 2 == 1)
                result = result is null ? square : result * square;
            if (power > 1)
                square = code.Let(square * square);
        }
        return result ?? 1;
    }

    private LaneValue Call(Function function, LaneValue[] args)
    {
        var value = function.Implementation
            ?? throw new InvalidOperationException($"{function.Name} is expanded before it is emitted.");
        if (value is not Func<double, double, double>)
            return LaneValue.Call(value, function.HasVectorForm, args);
        return args[1..]
            .Aggregate(args[0], (sofar, next) => code.Let(LaneValue.Call(value, function.HasVectorForm, sofar, next)));
    }
}
