namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Writes out the sums and indexed lets of a small model, so that every Ref names one element.</summary>
internal sealed class Unroller
{
    private readonly Rewriter rewriter;
    private readonly bool keepLets;
    private int partsLeft;

    /// <param name="keepLets">Whether each element of a let becomes a scalar let, or is written out.</param>
    /// <param name="mostParts">Past this many parts, <see cref="TooLargeException"/> is thrown.</param>
    public Unroller(bool keepLets, int mostParts)
    {
        (this.keepLets, partsLeft) = (keepLets, mostParts);
        rewriter = new Rewriter((e, _) => Rule(e));
    }

    /// <summary>The expression must have no free index.</summary>
    public Expr Unroll(Expr e) => rewriter.Rewrite(e);

    private Expr Rule(Expr e)
    {
        partsLeft -=
            e.Op == Op.Sum ? e.Symbol.Range.Count
            : e.Op == Op.Ref && e.Let is null ? 0
            : e.Args.Length / 2;
        if (partsLeft < 0)
            throw new TooLargeException();
        switch (e.Op)
        {
            case Op.Sum:
                return Expr.Add(
                    Enumerable
                        .Range(e.Symbol.Range.First, e.Symbol.Range.Count)
                        .Select(value => Unroll(e.Args[0].Substitute(e.Symbol.Value, value)))
                );
            case Op.Ref:
                var element = e.WithArgs(Array.ConvertAll(e.Args, WholeNumber));
                if (element != e)
                    return Unroll(element);
                // Out of range only in a branch that a guard rules out.
                if (ConstantFolder.Position(e) is not { } position)
                    return Expr.Zero;
                if (e.Symbol.Data is { } data && e.Symbol != Symbol.Pi)
                    return Rational.From(data[position]);
                if (e.Let is not { } let)
                    return e;
                var body = Unroll(let.At(e.Args));
                return !keepLets || body.IsNumber ? body
                    : body == let.Body && e.Args.Length == 0 ? e
                    : Symbol
                        .Let(
                            e.Symbol.Family().NameAt(position),
                            new Definition([], body),
                            e.Symbol.Place,
                            e.Symbol.Description
                        )
                        .Value;
            default:
                return rewriter.RewriteChildren(e);
        }
    }

    private static Expr WholeNumber(Expr index) =>
        index.IsNumber ? index
        : new ConstantFolder(_ => double.NaN).Evaluate(index) is var value && double.IsFinite(value)
            ? Rational.From(value)
        : -1 - Expr.One / 2;
}

/// <summary>Symbolic work went past its budget.</summary>
internal sealed class TooLargeException : Exception;
