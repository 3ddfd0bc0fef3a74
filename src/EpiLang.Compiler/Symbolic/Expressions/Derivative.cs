using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Symbolic differentiation in forward mode: the caller gives the derivatives of the Refs, and the chain rule does the
/// rest. The derivative of an indexed let is another let, so that loops over strata stay loops.
/// </summary>
internal sealed class Derivative
{
    // This takes the place of a function's argument while the function is differentiated by that argument.
    private static readonly Expr Placeholder = new Symbol("x", SymbolKind.Placeholder)
    {
        Depends = Depends.Direction,
    }.Value;

    private readonly Depends relevant;
    private readonly Func<Expr, Expr?> derivativeOfRef;
    private readonly Expr? variable;
    private readonly Rewriter rewriter;
    private readonly Dictionary<Expr, Expr> zeroConditions = [];

    // The value is null for a let whose derivative is 0.
    private readonly Dictionary<Symbol, Symbol?> derivativeLets = [];

    /// <param name="relevant">A part that depends on none of these has the derivative 0.</param>
    /// <param name="derivativeOfRef">
    /// Gives the derivative of a Ref. Where it returns null, a let is differentiated through its body, and any other
    /// symbol is a constant.
    /// </param>
    /// <param name="variable">
    /// The Ref to differentiate by, if it has indices. A sum over one of those indices is dropped, since only one of
    /// its terms holds each element.
    /// </param>
    public Derivative(Depends relevant, Func<Expr, Expr?> derivativeOfRef, Expr? variable = null)
    {
        this.relevant = relevant;
        this.derivativeOfRef = derivativeOfRef;
        this.variable = variable;
        rewriter = new Rewriter((expression, _) => Differentiate(expression));
    }

    /// <summary>
    /// Says which parts are 0 without infection. Setting it gives rates per infected person, which equal the
    /// derivatives where nobody is infected. In a product, only the first vanishing factor is then differentiated and
    /// the rest are held; a function of a vanishing part is taken as proportional to that part.
    /// </summary>
    public Func<Expr, bool>? VanishesWithoutInfection { get; init; }

    /// <summary>
    /// Whether the slope of a root or a power counts as 0 where it is not finite, as at the edge of its domain. A
    /// solver needs that, since one such point would stop it, and an isolated point adds nothing to an integral.
    /// </summary>
    public bool KeepsSlopesFinite { get; init; }

    /// <summary>Differentiates with respect to one scalar, through the bodies of lets.</summary>
    public static Derivative WithRespectTo(Expr variable) =>
        new(variable.Depends, other => other == variable ? One : null);

    /// <summary>Does the same for a solver: see <see cref="KeepsSlopesFinite"/>.</summary>
    public static Derivative ForSolver(Expr variable) =>
        new(variable.Depends, other => other == variable ? One : null) { KeepsSlopesFinite = true };

    /// <summary>Differentiates by one Ref as it is written, and holds every other Ref fixed, lets included.</summary>
    public static Expr Partial(Expr expression, Expr variable, bool keepsSlopesFinite = false)
    {
        var derivative = new Derivative(variable.Depends, other => other == variable ? One : Zero, variable)
        {
            KeepsSlopesFinite = keepsSlopesFinite,
        };
        return derivative.Of(expression);
    }

    public Expr Of(Expr expression) => rewriter.Rewrite(expression);

    private Expr Differentiate(Expr expression)
    {
        if (!expression.DependsOn(relevant))
            return Zero;
        if (TryRatePerInfected(expression) is { } ratePerInfected)
            return ratePerInfected;

        return expression.Op switch
        {
            Op.Ref => derivativeOfRef(expression) ?? OfLet(expression),
            Op.Add => Add(expression.Args.Select(Of)),
            Op.Mul => OfProduct(expression),
            Op.Pow => OfPower(expression),
            Op.Call => OfCall(expression),
            Op.Sum => OfIndexedSum(expression),
            Op.If => If(expression.Args[0], Of(expression.Args[1]), Of(expression.Args[2])),
            _ => Zero,
        };
    }

    /// <summary>
    /// Applies the rules of <see cref="VanishesWithoutInfection"/>. Returns null where the ordinary rules apply.
    /// </summary>
    private Expr? TryRatePerInfected(Expr expression)
    {
        if (VanishesWithoutInfection is null)
            return null;

        if (expression.Op == Op.Mul)
        {
            int position = Array.FindIndex(expression.Args, VanishesWithoutInfection.Invoke);
            return position < 0 ? null : ReplaceFactor(expression, position, Of(expression.Args[position]));
        }

        bool isVanishingFunction = expression.Op is Op.Pow or Op.Call && VanishesWithoutInfection(expression);
        var argument = isVanishingFunction ? Array.Find(expression.Args, VanishesWithoutInfection.Invoke) : null;
        if (argument is null)
            return null;

        var ratio = RatioToArgument(expression, argument);
        return Domains.HasInfiniteSlopeAtEdge(expression)
            ? ChainThroughSteepSlope(ratio, Of(argument))
            : Of(argument) * ratio;
    }

    /// <summary>The ratio f(x)/x for a function with f(0) = 0. At x = 0 it takes its limit, f'(x).</summary>
    private static Expr RatioToArgument(Expr function, Expr argument)
    {
        var ofPlaceholder = function.Substitute(argument, Placeholder);
        var slope = Partial(ofPlaceholder, Placeholder).Substitute(Placeholder, argument);
        return If(Compare(Op.Equal, argument, 0), slope, function / argument);
    }

    private Expr OfLet(Expr reference)
    {
        if (reference.Let is not { } definition)
            return Zero;
        if (definition.Indices.Length == 0)
            return Of(definition.Body);

        var let = reference.Symbol;
        if (!derivativeLets.TryGetValue(let, out var derivativeLet))
        {
            var derivative = new Definition(definition.Indices, Of(definition.Body));
            derivativeLet = derivative.Body.IsZero ? null : Symbol.Let($"d({let.Name})", derivative, let.Place);
            derivativeLets[let] = derivativeLet;
        }
        return derivativeLet is null ? Zero : Ref(derivativeLet, reference.Args);
    }

    private Expr OfProduct(Expr product)
    {
        var terms = new List<Expr>();
        for (int i = 0; i < product.Args.Length; i++)
        {
            var ofFactor = Of(product.Args[i]);
            if (!ofFactor.IsZero)
                terms.Add(ReplaceFactor(product, i, ofFactor));
        }
        return Add(terms);
    }

    private static Expr ReplaceFactor(Expr product, int position, Expr replacement) =>
        Mul([product.Number, replacement, .. product.Args[..position], .. product.Args[(position + 1)..]]);

    private Expr OfPower(Expr power)
    {
        var ofBase = Of(power.Base);
        var ofExponent = Of(power.Exponent);
        var throughBase = ofBase.IsZero ? Zero : ThroughBase(power, ofBase);
        var throughExponent = ofExponent.IsZero ? Zero : SlopeByExponent(power) * ofExponent;
        return throughBase + throughExponent;
    }

    private Expr ThroughBase(Expr power, Expr ofBase)
    {
        var slope = power.Exponent * Pow(power.Base, power.Exponent - 1);
        return Domains.HasInfiniteSlopeAtEdge(power) ? ChainThroughSteepSlope(slope, ofBase) : slope * ofBase;
    }

    /// <summary>
    /// The chain rule for a function whose slope is infinite at the edge of its domain. An argument that is held at
    /// the edge, as in sqrt(max(x, 0)), gives 0 and not infinity times 0.
    /// </summary>
    private Expr ChainThroughSteepSlope(Expr slope, Expr ofArgument)
    {
        if (KeepsSlopesFinite)
            return Functions.FiniteOr[slope, 0] * ofArgument;
        return If(IsInZeroBranch(ofArgument), 0, slope * ofArgument);
    }

    /// <summary>The condition under which the branches taken in a derivative make it 0.</summary>
    private Expr IsInZeroBranch(Expr derivative)
    {
        if (zeroConditions.TryGetValue(derivative, out var cached))
            return cached;

        var args = derivative.Args;
        var condition = derivative.Op switch
        {
            Op.Number => derivative.IsZero ? True : False,
            Op.Ref when derivative.Let is { } let => IsInZeroBranch(let.At(args)),
            Op.Mul => Or(args.Select(IsInZeroBranch)),
            Op.Add => And(derivative.Terms.Select(IsInZeroBranch)),
            Op.If => Or(And(args[0], IsInZeroBranch(args[1])), And(Not(args[0]), IsInZeroBranch(args[2]))),
            _ => False,
        };
        zeroConditions[derivative] = condition;
        return condition;
    }

    private Expr SlopeByExponent(Expr power)
    {
        var slope = power * Functions.Log[power.Base];
        if (KeepsSlopesFinite && Domains.Of(power) != Domain.All)
            return Functions.FiniteOr[slope, 0];
        if (power.Base.IsTimeInvariant)
            return slope;

        // x^p * log(x) tends to 0 with x, but computing it at x = 0 gives NaN.
        return If(Compare(Op.Equal, power.Base, 0), 0, slope);
    }

    private Expr OfCall(Expr call)
    {
        Expr[] ofArgs = Array.ConvertAll(call.Args, Of);
        if (Array.TrueForAll(ofArgs, ofArg => ofArg.IsZero))
            return Zero;

        var function = call.Function;
        if (function.Expansion is { } expand)
            return Of(expand(call.Args));
        if (Domains.HasInfiniteSlopeAtEdge(call))
            return ChainThroughSteepSlope(function.Derivative(call.Args, [One]), ofArgs[0]);
        return function.Derivative(call.Args, ofArgs);
    }

    private Expr OfIndexedSum(Expr sum)
    {
        var ofTerm = Of(sum.Args[0]);
        bool runsOverVariable = variable is not null && variable.HasFreeIndex(sum.Symbol);
        return runsOverVariable ? ofTerm : Sum(sum.Symbol, ofTerm);
    }
}
