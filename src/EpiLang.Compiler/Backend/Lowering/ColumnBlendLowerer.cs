using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Puts a table's columns in the form in which a slide averages them. What drives the model is averaged: the flows, and
/// the lets that they read. Outputs are computed from those averages, so that admit / (admit + over) agrees with the
/// columns admit and over. An output's own conditions are read on the threshold itself, where H &lt; beds is false, so
/// that they still guard what follows them.
/// </summary>
internal sealed class ColumnBlendLowerer
{
    private readonly HashSet<Symbol> drivingLets;
    private readonly List<BlendSwitch> switches = [];
    private readonly Dictionary<Expr, BlendSwitch> switchOfJump = [];
    private readonly TermSplitter splitter = new();
    private readonly Rounding rounding = new();
    private readonly Rewriter withModes;
    private readonly Rewriter onThreshold;
    private bool hasOwnConditions;

    private ColumnBlendLowerer(HashSet<Symbol> drivingLets)
    {
        this.drivingLets = drivingLets;
        withModes = new Rewriter((part, rewriter) => MakeSwitch(rewriter.RewriteThroughLets(part)));
        onThreshold = new Rewriter((part, _) => LowerPart(part));
    }

    /// <summary>Returns null if no column has a condition on the state.</summary>
    public static LoweredBlend? Lower(CheckedModel model, IReadOnlyList<ColumnFamily> columns)
    {
        // Expanding a function such as round reveals its floor, and gives the let that holds it a new symbol.
        var expander = Functions.CreateExpander();
        var flowRates = model.Flows.Select(flow => flow.Rate.At(flow.Indices));
        var rates = flowRates.Concat(model.Equations.Select(equation => equation.Value));
        var lowerer = new ColumnBlendLowerer([.. Expr.SymbolsRead(rates.Select(expander.Rewrite))]);

        var totals = new RoutineSource();
        foreach (var column in columns)
            totals.AddResult(column.Indices, lowerer.onThreshold.Rewrite(expander.Rewrite(column.Value)));

        bool hasConditions = lowerer.switches.Count > 0 || lowerer.hasOwnConditions;
        return hasConditions ? new LoweredBlend(lowerer.switches, lowerer.splitter.Terms, totals) : null;
    }

    private Expr LowerPart(Expr part)
    {
        if (part.Let is not null && drivingLets.Contains(part.Symbol))
        {
            var switched = withModes.Rewrite(part);
            return switched.DependsOn(TermSplitter.Switched) ? splitter.Split(switched) : part;
        }

        var lowered = onThreshold.RewriteThroughLets(part);
        if (!lowered.IsComparison || !part.DependsOn(Depends.State))
            return lowered;

        hasOwnConditions = true;
        return rounding.WithNearTies(lowered);
    }

    private Expr MakeSwitch(Expr part)
    {
        if (!Discontinuities.IsJump(part) || !part.DependsOn(Depends.State))
            return part;

        if (!switchOfJump.TryGetValue(part, out var @switch))
        {
            @switch = new BlendSwitch(TermSplitter.NewInput("mode", part.FreeIndices), part.FreeIndices, part);
            switchOfJump[part] = @switch;
            switches.Add(@switch);
        }

        var mode = @switch.Mode.At(@switch.Indices);
        return part.IsComparison ? Expr.Compare(Op.NotEqual, mode, 0) : mode;
    }
}
