using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Forward derivatives. An indexed let gets a let for its derivative, so loops stay loops.</summary>
internal sealed class Derivative
{
    private static readonly Expr Stand = new Symbol("x", SymbolKind.Placeholder) { Depends = Depends.Direction }.Value;

    private readonly Rewriter rewriter;
    private readonly Func<Expr, Expr?> ofRef;
    private readonly Depends relevant;
    private readonly Expr? variable;
    private readonly Dictionary<Symbol, Symbol?> lets = [];

    /// <param name="relevant">A part that depends on none of this has the derivative 0.</param>
    /// <param name="ofRef">The derivative of a Ref, or null to look inside a let and take 0 for anything else.</param>
    /// <param name="variable">A Ref whose indices, where a sum binds them, are set free.</param>
    public Derivative(Depends relevant, Func<Expr, Expr?> ofRef, Expr? variable = null)
    {
        (this.relevant, this.ofRef, this.variable) = (relevant, ofRef, variable);
        rewriter = new Rewriter((e, _) => Rule(e));
    }

    /// <summary>With respect to one scalar, through lets.</summary>
    public static Derivative By(Expr variable) => new(variable.Depends, e => e == variable ? One : null);

    /// <summary>With respect to one Ref as it is written, holding every other Ref, lets included.</summary>
    public static Expr Partial(Expr e, Expr variable) =>
        new Derivative(variable.Depends, other => other == variable ? One : Zero, variable).Of(e);

    /// <summary>
    /// If set, says which parts are 0 without infection. A product is then taken as its first such factor times coefficients
    /// that are held, and a function of one as proportional to it: the rates per infected person, which where nobody is infected
    /// are the derivatives.
    /// </summary>
    public Func<Expr, bool>? Vanishes { get; init; }

    public Expr Of(Expr e) => rewriter.Rewrite(e);

    private Expr Rule(Expr e) =>
        !e.DependsOn(relevant)
            ? Zero
            : e.Op switch
            {
                Op.Ref => ofRef(e) ?? OfLet(e),
                Op.Add => Add(e.Args.Select(Of)),
                Op.Mul when Vanishes is not null && Array.FindIndex(e.Args, Vanishes.Invoke) is >= 0 and var i => Mul([
                    e.Number,
                    Of(e.Args[i]),
                    .. e.Args[..i],
                    .. e.Args[(i + 1)..],
                ]),
                Op.Pow
                or Op.Call when Vanishes?.Invoke(e) == true && Array.Find(e.Args, Vanishes.Invoke) is { } inner => Of(
                    inner
                )
                    * If(
                        Compare(Op.Equal, inner, 0),
                        Partial(e.Substitute(inner, Stand), Stand).Substitute(Stand, inner),
                        e / inner
                    ),
                Op.Mul => Add(
                    e.Args.Select(
                        (factor, i) =>
                            Of(factor) is { IsZero: false } slope
                                ? Mul([e.Number, slope, .. e.Args[..i], .. e.Args[(i + 1)..]])
                                : Zero
                    )
                ),
                Op.Pow => OfPower(e),
                Op.Call => OfCall(e),
                Op.Sum => variable?.Uses(e.Symbol) == true ? Of(e.Args[0]) : Sum(e.Symbol, Of(e.Args[0])),
                Op.If => If(e.Args[0], Of(e.Args[1]), Of(e.Args[2])),
                _ => Zero,
            };

    private Expr OfLet(Expr e)
    {
        if (e.Let is not { } let)
            return Zero;
        if (let.Indices.Length == 0)
            return Of(let.Body);
        if (!lets.TryGetValue(e.Symbol, out var tangent))
            lets[e.Symbol] = tangent = Of(let.Body) is { IsZero: false } body
                ? Symbol.Let($"d({e.Symbol.Name})", let with { Body = body }, e.Symbol.Place)
                : null;
        return tangent is null ? Zero : Ref(tangent, e.Args);
    }

    private Expr OfPower(Expr e)
    {
        var (ofBase, ofExponent) = (Of(e.Base), Of(e.Exponent));
        // x^p*log(x) tends to 0 with x, where computing it gives NaN.
        return (ofBase.IsZero ? Zero : e.Exponent * Pow(e.Base, e.Exponent - 1) * ofBase)
            + (
                ofExponent.IsZero
                    ? Zero
                    : (
                        e.Base.IsTimeInvariant
                            ? e * Functions.Log[e.Base]
                            : If(Compare(Op.Equal, e.Base, 0), 0, e * Functions.Log[e.Base])
                    ) * ofExponent
            );
    }

    private Expr OfCall(Expr e)
    {
        Expr[] slopes = Array.ConvertAll(e.Args, Of);
        if (Array.TrueForAll(slopes, slope => slope.IsZero))
            return Zero;
        return e.Function.Expansion is { } expand ? Of(expand(e.Args)) : e.Function.Derivative(e.Args, slopes);
    }
}
