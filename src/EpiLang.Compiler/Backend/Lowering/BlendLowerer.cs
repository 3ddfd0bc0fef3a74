using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>Puts the right-hand side in the form in which a slide averages it over the sides of thresholds.</summary>
internal sealed class BlendLowerer
{
    private readonly Symbol conditionTime;
    private readonly Dictionary<Symbol, Symbol> ownModes = [];
    private readonly Rewriter withOwnModes;

    private BlendLowerer(Symbol conditionTime)
    {
        this.conditionTime = conditionTime;
        withOwnModes = new Rewriter((part, _) => ReplaceModes(part));
    }

    public static LoweredBlend LowerDynamics(LoweredModel model)
    {
        var lowerer = new BlendLowerer(model.Discontinuities.ConditionTime);
        var switches = model.Discontinuities.Switches.ConvertAll(lowerer.CopySwitch);

        var splitter = new TermSplitter();
        var totals = new RoutineSource { Results = model.Memory.States };
        foreach (var contribution in model.Contributions)
        {
            var rate = splitter.Split(lowerer.withOwnModes.Rewrite(contribution.Value));
            totals.Statements.Add(LoopStatement.Adding(contribution with { Value = rate }));
        }
        return new LoweredBlend(switches, splitter.Terms, totals);
    }

    /// <summary>A blend changes modes many times in each step, so it has its own and leaves the run's alone.</summary>
    private BlendSwitch CopySwitch(Switch original)
    {
        var jump = original.Test.Op == Op.If ? original.Test.Args[0] : original.Test;
        var mode = TermSplitter.NewInput("mode", original.Indices);
        ownModes[original.Mode] = mode;
        return new BlendSwitch(mode, original.Indices, withOwnModes.RewriteChildren(jump));
    }

    private Expr ReplaceModes(Expr part)
    {
        if (part.Op == Op.Ref && ownModes.TryGetValue(part.Symbol, out var mode))
            return Expr.Ref(mode, part.Args);

        // Breakpoints are found under the run's modes only, so a condition on time that reads a mode cannot be held.
        var replaced = withOwnModes.RewriteThroughLets(part);
        bool isSwitchedJump = Discontinuities.IsJump(replaced) && replaced.DependsOn(TermSplitter.Switched);
        return isSwitchedJump ? replaced.Substitute(conditionTime.Value, Symbol.Time.Value) : replaced;
    }
}

/// <summary>Formulas that are split into terms and totals, as <c>CompiledBlend</c> describes.</summary>
/// <param name="Switches">The switches whose modes the terms read. One may read those before it.</param>
/// <param name="Terms">The statements that set the terms.</param>
/// <param name="Totals">Computes the formulas from the terms.</param>
internal sealed record LoweredBlend(List<BlendSwitch> Switches, List<LoopStatement> Terms, RoutineSource Totals);

/// <summary>A comparison or a floor of the state, with the family that holds its mode in a blend.</summary>
internal sealed record BlendSwitch(Symbol Mode, Symbol[] Indices, Expr Jump)
{
    public Expr Test => Jump.IsComparison ? Expr.Indicator(Jump) : Jump;

    public Expr Level => Jump.IsComparison ? Jump.Args[0] - Jump.Args[1] : Jump.Args[0];
}
