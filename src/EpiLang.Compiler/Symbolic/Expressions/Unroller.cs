namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Writes out the sums and indexed lets of a small model, so that every Ref names one element.</summary>
internal sealed class Unroller
{
    private readonly bool keepLets;
    private readonly Rewriter rewriter;
    private int partsLeft;

    /// <param name="keepLets">Whether each element of a let becomes a scalar let, instead of being inlined.</param>
    /// <param name="maxParts">The budget for all calls. Past it, <see cref="TooLargeException"/> is thrown.</param>
    public Unroller(bool keepLets, int maxParts)
    {
        this.keepLets = keepLets;
        partsLeft = maxParts;
        rewriter = new Rewriter((expression, _) => UnrollPart(expression));
    }

    /// <summary>Stands for an index that has no value. Being a fraction, it is out of range in any dimension.</summary>
    private static Expr InvalidIndex => new Rational(-3, 2);

    /// <summary>The expression must have no free index.</summary>
    public Expr Unroll(Expr expression) => rewriter.Rewrite(expression);

    private Expr UnrollPart(Expr expression)
    {
        partsLeft -= CostOf(expression);
        if (partsLeft < 0)
            throw new TooLargeException();

        return expression.Op switch
        {
            Op.Sum => UnrollSum(expression.Symbol, expression.Args[0]),
            Op.Ref => UnrollRef(expression),
            _ => rewriter.RewriteChildren(expression),
        };
    }

    /// <summary>A rough count of the operations that this node adds to the result.</summary>
    private static int CostOf(Expr expression) =>
        expression.Op switch
        {
            Op.Sum => expression.Symbol.Range.Count,
            Op.Ref when expression.Let is null => 0,
            _ => expression.Args.Length / 2,
        };

    private Expr UnrollSum(Symbol index, Expr term)
    {
        var terms = new List<Expr>();
        for (int value = index.Range.First; value <= index.Range.Last; value++)
            terms.Add(Unroll(term.Substitute(index.Value, value)));
        return Expr.Add(terms);
    }

    private Expr UnrollRef(Expr reference)
    {
        var element = reference.WithArgs(Array.ConvertAll(reference.Args, FoldIndex));
        if (element != reference)
            return Unroll(element);

        // An element can be out of range only in a branch that a guard rules out, so any value will do.
        if (ConstantFolder.PositionOf(element) is not { } position)
            return Expr.Zero;

        // Pi keeps its name, so that formulas show it.
        if (element.Symbol.Data is { } data && element.Symbol != Symbol.Pi)
            return Rational.From(data[position]);

        return element.Let is { } definition ? UnrollLet(element, definition, position) : element;
    }

    private static Expr FoldIndex(Expr index)
    {
        if (index.IsNumber)
            return index;

        double value = new ConstantFolder(_ => double.NaN).Evaluate(index);
        return double.IsFinite(value) ? Rational.From(value) : InvalidIndex;
    }

    private Expr UnrollLet(Expr element, Definition definition, int position)
    {
        var body = Unroll(definition.At(element.Args));
        if (!keepLets || body.IsNumber)
            return body;

        bool isUnchangedScalar = element.Args.Length == 0 && body == definition.Body;
        if (isUnchangedScalar)
            return element;

        var family = element.Symbol;
        string name = family.ToFamily().NameAt(position);
        return Symbol.Let(name, new Definition([], body), family.Place, family.Description).Value;
    }
}
