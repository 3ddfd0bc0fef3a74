using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Finds the long sums in unrolled rates that are linear in the compartments, such as forces of infection, and puts a
/// symbol in the place of each. A term is a coefficient, which is time-invariant, times a weight, which no flow
/// changes, times a compartment. In C[a, b] I[b] / N[b], the weight is 1 / N[b] if the flows conserve N[b].
/// </summary>
internal sealed class LinearSums
{
    /// <summary>A shorter sum is quicker to compute for all lanes at once than to update lane by lane.</summary>
    private const int MinTerms = 6;

    private readonly UnrolledSystem system;
    private readonly bool[] isCompartment;
    private readonly Rewriter rewriter;
    private readonly Dictionary<Expr, bool> isConserved = [];
    private readonly List<List<LinearTerm>> sums = [];

    public LinearSums(UnrolledSystem system, bool[] isCompartment)
    {
        this.system = system;
        this.isCompartment = isCompartment;
        rewriter = new Rewriter((part, _) => ReplaceInPart(part));
    }

    /// <summary>The symbol that stands for each sum.</summary>
    public List<Expr> Symbols { get; } = [];

    /// <summary>The states that the sums read.</summary>
    public List<int> Sources { get; } = [];

    /// <summary>The weight of each source, which is the same in all sums.</summary>
    public List<Expr> Weights { get; } = [];

    public Expr[] ReplaceIn(Expr[] rates) => Array.ConvertAll(rates, rewriter.Rewrite);

    /// <summary>For each source in turn, its coefficient in each sum.</summary>
    public List<Expr> Coefficients()
    {
        var coefficients = new List<Expr>();
        foreach (int source in Sources)
        {
            foreach (var terms in sums)
                coefficients.Add(Expr.Add(terms.Where(term => term.State == source).Select(term => term.Coefficient)));
        }
        return coefficients;
    }

    private static bool HasNegativeTerm(Expr sum) => Array.Exists(sum.Terms, term => term.Coefficient.Sign < 0);

    private Expr ReplaceInPart(Expr part)
    {
        // An updated sum may be off in its last bits, which must not tip a comparison or be left by a subtraction.
        bool needsEveryBit = Discontinuities.IsJump(part) || (part.Op == Op.Add && HasNegativeTerm(part));
        if (needsEveryBit || part.IsTimeInvariant || IsConserved(part))
            return part;

        return part.Op == Op.Add ? ReplaceLinearTerms(part) : rewriter.RewriteThroughLets(part);
    }

    private Expr ReplaceLinearTerms(Expr sum)
    {
        var linearTerms = new List<LinearTerm>();
        var otherTerms = new List<Expr>();
        foreach (var term in sum.Terms)
        {
            if (Expand(term) is { } expanded)
                linearTerms.AddRange(expanded);
            else
                otherTerms.Add(term);
        }

        if (linearTerms.Count < MinTerms || !HasOneWeightPerSource(linearTerms))
            return rewriter.RewriteChildren(sum);
        return AddSum(linearTerms) + Expr.Add(otherTerms.Select(rewriter.Rewrite));
    }

    /// <summary>The expression as a list of terms, or null if it is not linear.</summary>
    private List<LinearTerm>? Expand(Expr part)
    {
        if (part.Let is { } let)
            return Expand(let.Body);
        if (part.IsStateRef)
        {
            int state = Array.IndexOf(system.States, part);
            return isCompartment[state] ? [new LinearTerm(state, Expr.One, Expr.One)] : null;
        }

        return part.Op switch
        {
            Op.Add => ExpandSum(part),
            Op.Mul when part.Coefficient.Sign > 0 => ExpandProduct(part),
            Op.If when part.Args[0].IsTimeInvariant && part.Args[2].IsZero => ExpandGuarded(part.Args[0], part.Args[1]),
            _ => null,
        };
    }

    private List<LinearTerm>? ExpandSum(Expr sum)
    {
        var terms = new List<LinearTerm>();
        foreach (var term in sum.Terms)
        {
            if (Expand(term) is not { } expanded)
                return null;
            terms.AddRange(expanded);
        }
        return terms;
    }

    private List<LinearTerm>? ExpandProduct(Expr product)
    {
        var changing = Array.FindAll(product.Factors, factor => !IsConserved(factor));
        if (changing is not [var linearFactor])
            return null;

        var coefficient = product.Coefficient * Expr.Mul(product.Factors.Where(factor => factor.IsTimeInvariant));
        var weight = Expr.Mul(product.Factors.Where(factor => !factor.IsTimeInvariant && factor != linearFactor));
        return Expand(linearFactor)
            ?.ConvertAll(term => new LinearTerm(term.State, coefficient * term.Coefficient, weight * term.Weight));
    }

    private List<LinearTerm>? ExpandGuarded(Expr condition, Expr value)
    {
        return Expand(value)?.ConvertAll(Guard);

        LinearTerm Guard(LinearTerm term)
        {
            var weight = term.Weight == Expr.One ? Expr.One : Expr.If(condition, term.Weight, Expr.Zero);
            return new LinearTerm(term.State, Expr.If(condition, term.Coefficient, Expr.Zero), weight);
        }
    }

    /// <summary>Whether neither a jump nor the passing of time changes the value.</summary>
    private bool IsConserved(Expr part)
    {
        if (part.IsTimeInvariant)
            return true;
        if (isConserved.TryGetValue(part, out bool isKnownConserved))
            return isKnownConserved;

        Expr[] operands = part.Let is { } let ? [let.Body] : part.Args;
        bool hasConservedOperands = !part.IsStateRef && operands.Length > 0 && Array.TrueForAll(operands, IsConserved);
        isConserved[part] = hasConservedOperands || IsConservedHeadcount(part);
        return isConserved[part];
    }

    /// <summary>Whether this is a plain sum of compartments, to which each flow adds as many as it takes.</summary>
    private bool IsConservedHeadcount(Expr part)
    {
        if (part.Op != Op.Add && !part.IsStateRef)
            return false;
        if (!Array.TrueForAll(part.Terms, term => term.IsStateRef || term.Let is not null))
            return false;
        if (Expand(part) is not { } terms || terms.Exists(term => term.Coefficient * term.Weight != Expr.One))
            return false;

        foreach (var flow in system.Terms)
        {
            Rational netChange = 0;
            foreach (var change in flow.Changes)
                netChange += change.Count * terms.Count(term => term.State == change.State);
            if (netChange.Sign != 0)
                return false;
        }
        return true;
    }

    private bool HasOneWeightPerSource(List<LinearTerm> terms)
    {
        foreach (var term in terms)
        {
            int source = Sources.IndexOf(term.State);
            var weight = source >= 0 ? Weights[source] : terms.First(other => other.State == term.State).Weight;
            if (term.Weight != weight)
                return false;
        }
        return true;
    }

    private Expr AddSum(List<LinearTerm> terms)
    {
        foreach (var term in terms)
        {
            if (Sources.Contains(term.State))
                continue;
            Sources.Add(term.State);
            Weights.Add(term.Weight);
        }

        sums.Add(terms);
        Symbols.Add(new Symbol("sum", SymbolKind.SegmentInput) { Depends = Depends.State }.Value);
        return Symbols[^1];
    }

    private sealed record LinearTerm(int State, Expr Coefficient, Expr Weight);
}
