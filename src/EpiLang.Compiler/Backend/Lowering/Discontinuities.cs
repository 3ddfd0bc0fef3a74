using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Rewrites rates so that they are smooth within a segment, and collects what it takes out. A jump is a comparison or
/// a step function. One that depends on the time alone is read at <see cref="ConditionTime"/>, and gives breakpoints.
/// One that depends on the state may become a <see cref="Switch"/>, and is then replaced by its mode.
/// <see cref="GuardRescue"/> covers the parts that have no value when a jump is held past its threshold.
/// </summary>
internal sealed class Discontinuities
{
    private readonly IReadOnlyDictionary<Expr, Place> places;
    private readonly GuardRescue rescue;
    private readonly Rewriter rewriterWithSwitches;
    private readonly Rewriter rewriterWithoutSwitches;
    private readonly Dictionary<Expr, Switch> switchOfJump = [];
    private readonly HashSet<Expr> breakpointSources = [];

    // This is where the part being rewritten was written, for messages about its switch or its breakpoints.
    private Place? currentPlace;

    /// <param name="places">Where each comparison and call of the model was written.</param>
    public Discontinuities(IReadOnlyDictionary<Expr, Place> places)
    {
        this.places = places;
        rescue = new GuardRescue(ConditionTime);
        rewriterWithSwitches = new Rewriter((part, rewriter) => SmoothPart(part, rewriter, makeSwitches: true));
        rewriterWithoutSwitches = new Rewriter((part, rewriter) => SmoothPart(part, rewriter, makeSwitches: false));
    }

    /// <summary>A time inside the current segment, which the driver sets.</summary>
    public Symbol ConditionTime { get; } = new("held time", SymbolKind.SegmentInput);

    /// <summary>The start of the window of time over which the driver asks for bounds.</summary>
    public Symbol WindowStart { get; } = new("window start", SymbolKind.SegmentInput);

    public Symbol WindowEnd { get; } = new("window end", SymbolKind.SegmentInput);

    public List<Switch> Switches { get; } = [];

    /// <summary>The breakpoints that have a closed form: times at which a linear function of t meets a level.</summary>
    public List<Expr> BreakpointFormulas { get; } = [];

    /// <summary>The other jumps in time, as numbers. The driver must search for the times when they change.</summary>
    public List<Expr> SearchedConditions { get; } = [];

    /// <summary>Whether abs, sin or cos is taken of the state, as when a narrow band or a cycle is written.</summary>
    public bool HasBandsOrCyclesOfState { get; private set; }

    /// <summary>Whether a rate compares something that the passing of time could make NaN.</summary>
    public bool HasChecksInTime { get; private set; }

    /// <summary>Where the first source of breakpoints was written.</summary>
    public Place? FirstBreakpointPlace { get; private set; }

    /// <summary>Returns the smooth form of an expression, and records its breakpoints and switches.</summary>
    /// <param name="expression">A rate, a condition or a part of a column.</param>
    /// <param name="makeSwitches">If false, jumps that depend on the state stay as they are written.</param>
    public Expr Smooth(Expr expression, bool makeSwitches)
    {
        var rewriter = makeSwitches ? rewriterWithSwitches : rewriterWithoutSwitches;
        return rewriter.Rewrite(expression);
    }

    /// <summary>The expression with no condition held, and with allowance for rounding at its thresholds.</summary>
    public Expr AtPresent(Expr expression) => rescue.AtPresent(expression, mayHoldTime: false);

    /// <summary>Bounds expressions while t runs from <see cref="WindowStart"/> to <see cref="WindowEnd"/>.</summary>
    public TimeBounds CreateTimeBounds() => new(WindowStart.Value, WindowEnd.Value);

    /// <summary>Whether the outermost operation is a comparison or a step function, such as floor.</summary>
    public static bool IsJump(Expr part) =>
        part.IsComparison || part.FunctionOrNull?.Monotonicity == Monotonicity.StepFunction;

    private Expr SmoothPart(Expr part, Rewriter rewriter, bool makeSwitches)
    {
        if (part.IsTimeInvariant)
            return part;

        if (part.Let is { } let)
        {
            // A let of the time alone is written out, so that another time can be substituted for its t.
            bool keepsLet = part.DependsOn(Depends.State);
            return keepsLet ? rewriter.RewriteThroughLets(part) : rewriter.Rewrite(let.At(part.Args));
        }

        if (part.FunctionOrNull == Functions.Provided && TestsVaryingValue(part.Args[1]))
            return Functions.Provided[rewriter.Rewrite(part.Args[0]), SmoothCheck(part.Args[1], makeSwitches)];

        var enclosingPlace = currentPlace;
        currentPlace = places.GetValueOrDefault(part) ?? enclosingPlace ?? PlaceOfFirstArgument(part);
        var smooth = part.FunctionOrNull?.Expansion is { } expand
            ? rewriter.Rewrite(expand(part.Args))
            : rescue.Protect(part, SmoothOperation(rewriter.RewriteChildren(part), makeSwitches), makeSwitches);
        currentPlace = enclosingPlace;
        return smooth;
    }

    private static bool TestsVaryingValue(Expr check) =>
        Expr.Subexpressions([check], throughLets: false)
            .Exists(part => UndefinedComparisons.IsTestForNaN(part) && !part.IsTimeInvariant);

    /// <summary>
    /// A check of <see cref="UndefinedComparisons"/> must read the guards in its condition at the same point as the
    /// values that they guard. So it becomes one switch as a whole, which in a sound model never changes.
    /// </summary>
    private Expr SmoothCheck(Expr check, bool makeSwitches)
    {
        var present = rescue.AtPresent(check, mayHoldTime: true);
        HasChecksInTime |= present.DependsOn(Depends.Time);
        if (!makeSwitches || present.Op != Op.If || !present.DependsOn(Depends.State))
            return present;

        var fails = Expr.Compare(Op.Greater, Expr.Indicator(present.Args[0]), Expr.One / 2);
        return Expr.If(ReplaceWithMode(fails), Expr.NotANumber, Expr.Zero);
    }

    private static Place? PlaceOfFirstArgument(Expr part) => part.Args.FirstOrDefault()?.SymbolOrNull?.Place;

    /// <summary>Handles the outermost operation of a part whose arguments are already smooth.</summary>
    private Expr SmoothOperation(Expr part, bool makeSwitches)
    {
        if (part.IsTimeInvariant)
            return part;
        if (!part.DependsOn(Depends.State))
            return SmoothFunctionOfTime(part);

        if (part.FunctionOrNull?.Name is "abs" or "sin" or "cos")
            HasBandsOrCyclesOfState = true;
        return makeSwitches && IsJump(part) ? ReplaceWithMode(part) : part;
    }

    private Expr SmoothFunctionOfTime(Expr part)
    {
        if (part.FunctionOrNull?.Kinks is { } kinksOf)
        {
            foreach (var kink in kinksOf(part.Args))
                RecordBreakpoints(kink);
        }
        if (!IsJump(part))
            return part;

        RecordBreakpoints(part);
        return AtConditionTime(part);
    }

    /// <summary>Records formulas for the times at which a jump changes, or else has it searched.</summary>
    private void RecordBreakpoints(Expr jump)
    {
        if (jump.IsTimeInvariant || !breakpointSources.Add(jump))
            return;
        FirstBreakpointPlace ??= currentPlace;

        // A comparison changes where g(t) crosses 0, and a step function where g(t) leaves its step.
        var t = Symbol.Time.Value;
        var g = jump.IsComparison ? jump.Args[0] - jump.Args[1] : jump.Args[0];
        var slope = Derivative.WithRespectTo(t).Of(g);
        bool isLinear = slope.IsTimeInvariant;

        if (isLinear && jump.IsComparison)
        {
            BreakpointFormulas.Add(TimeOfCrossing(level: 0));
        }
        else if (isLinear && jump.Function.EdgesOfStep is { } edgesOf)
        {
            foreach (var edge in edgesOf(AtConditionTime(jump)))
                BreakpointFormulas.Add(TimeOfCrossing(edge));
        }
        else
        {
            SearchedConditions.Add(jump.IsComparison ? Expr.Indicator(jump) : jump);
        }

        Expr TimeOfCrossing(Expr level) => (level - g.Substitute(t, 0)) / slope;
    }

    private Expr AtConditionTime(Expr jump) => jump.Substitute(Symbol.Time.Value, ConditionTime.Value);

    private Expr ReplaceWithMode(Expr jump)
    {
        if (!switchOfJump.TryGetValue(jump, out var @switch))
        {
            @switch = Switch.Create(jump, currentPlace);
            switchOfJump[jump] = @switch;
            Switches.Add(@switch);
        }

        var mode = @switch.Mode.At(@switch.Indices);
        return jump.IsComparison ? Expr.Compare(Op.NotEqual, mode, 0) : mode;
    }
}
