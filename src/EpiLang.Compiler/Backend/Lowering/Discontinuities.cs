using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>A comparison or a floor of the state, with the slot that holds its mode.</summary>
/// <param name="Mode">The slot, over the test's free indices.</param>
/// <param name="Indices">Those indices.</param>
/// <param name="Test">Its present value as a number.</param>
/// <param name="Margin">Positive well inside the mode, and negative outside.</param>
internal sealed record Switch(Symbol Mode, Symbol[] Indices, Expr Test, Expr Margin);

/// <summary>
/// Makes rates smooth between breakpoints. A comparison or floor of the time alone is read at the held time,
/// and noted as a source of breakpoints; one of the state may be replaced by its mode, and noted as a switch.
/// </summary>
internal sealed class Discontinuities
{
    private readonly IReadOnlyDictionary<Expr, Place> places;
    private readonly Rewriter holding,
        freezing;
    private readonly Dictionary<Expr, Expr> modes = [];
    private readonly HashSet<Expr> timed = [];
    private Place? place;

    public Discontinuities(IReadOnlyDictionary<Expr, Place> places)
    {
        this.places = places;
        (holding, freezing) = (
            new((e, self) => Rule(e, self, freeze: false)),
            new((e, self) => Rule(e, self, freeze: true))
        );
    }

    public Symbol ConditionTime { get; } = new("held time", SymbolKind.SegmentInput);

    public Symbol WindowStart { get; } = new("window start", SymbolKind.SegmentInput);

    public Symbol WindowEnd { get; } = new("window end", SymbolKind.SegmentInput);

    public List<Switch> Switches { get; } = [];

    /// <summary>Times at which a linear function of t crosses a level.</summary>
    public List<Expr> BreakpointFormulas { get; } = [];

    /// <summary>The other comparisons and floors of t, whose changes must be searched for.</summary>
    public List<Expr> SearchedConditions { get; } = [];

    /// <summary>Whether abs, sin or cos is taken of the state, which is how narrow bands and cycles are written.</summary>
    public bool HasBandsOrCyclesOfState { get; private set; }

    public Place? FirstPlace { get; private set; }

    public Expr Lower(Expr e, bool freezeSwitches) => (freezeSwitches ? freezing : holding).Rewrite(e);

    public TimeBounds Bounds() => new(WindowStart.Value, WindowEnd.Value);

    private static bool IsStairs(Expr e) => e.FunctionOrNull?.Monotonicity == Monotonicity.StepFunction;

    private Expr Rule(Expr e, Rewriter self, bool freeze)
    {
        if (e.IsTimeInvariant)
            return e;
        if (e.Let is { } let)
            return e.DependsOn(Depends.State) ? self.RewriteThroughLets(e) : self.Rewrite(let.At(e.Args));
        var outer = place;
        place = places.GetValueOrDefault(e) ?? outer ?? e.Args.Select(arg => arg.SymbolOrNull?.Place).FirstOrDefault();
        var lowered = e.FunctionOrNull?.Expansion is { } expand
            ? self.Rewrite(expand(e.Args))
            : Discrete(self.RewriteChildren(e), freeze);
        place = outer;
        return lowered;
    }

    private Expr Discrete(Expr e, bool freeze)
    {
        if (e.IsTimeInvariant)
            return e;
        bool jumps = e.IsComparison || IsStairs(e);
        HasBandsOrCyclesOfState |= e.FunctionOrNull?.Name is "abs" or "sin" or "cos" && e.DependsOn(Depends.State);
        if (e.DependsOn(Depends.State))
            return jumps && freeze ? Freeze(e) : e;
        foreach (var kink in e.FunctionOrNull?.Kinks?.Invoke(e.Args) ?? [])
            NoteTimes(kink);
        if (!jumps)
            return e;
        NoteTimes(e);
        return e.Substitute(Symbol.Time.Value, ConditionTime.Value);
    }

    private void NoteTimes(Expr e)
    {
        if (e.IsTimeInvariant || !timed.Add(e))
            return;
        FirstPlace ??= place;
        var t = Symbol.Time.Value;
        var g = e.IsComparison ? e.Args[0] - e.Args[1] : e.Args[0];
        var slope = Derivative.WithRespectTo(t).Of(g);
        Expr Root(Expr level) => (level - g.Substitute(t, 0)) / slope;
        if (!slope.IsTimeInvariant || !(e.IsComparison || e.Function == Functions.Floor))
            SearchedConditions.Add(e.IsComparison ? Indicator(e) : e);
        else if (e.IsComparison)
            BreakpointFormulas.Add(Root(0));
        else
            BreakpointFormulas.AddRange(
                Root(e.Substitute(t, ConditionTime.Value)),
                Root(e.Substitute(t, ConditionTime.Value) + 1)
            );
    }

    private Expr Freeze(Expr e)
    {
        if (!modes.TryGetValue(e, out var mode))
        {
            var indices = e.FreeIndices;
            var slot = new Symbol("mode", SymbolKind.SegmentInput, Array.ConvertAll(indices, index => index.Range))
            {
                Place = place,
            };
            modes[e] = mode = slot.At(indices);
            Switches.Add(new Switch(slot, indices, e.IsComparison ? Indicator(e) : e, Margin(e, mode)));
        }
        return e.IsComparison ? Compare(Op.NotEqual, mode, 0) : mode;
    }

    private static Expr Margin(Expr e, Expr mode)
    {
        if (!e.IsComparison)
            return e.Function == Functions.Floor
                ? (e.Args[0] - mode) * (mode + 1 - e.Args[0])
                : Indicator(Compare(Op.Equal, e, mode)) - One / 2;
        var excess = e.Args[0] - e.Args[1];
        return (2 * mode - 1)
            * e.Op switch
            {
                Op.Greater or Op.GreaterEqual => excess,
                Op.Less or Op.LessEqual => -excess,
                Op.Equal => -Functions.Abs[excess],
                _ => Functions.Abs[excess],
            };
    }
}
