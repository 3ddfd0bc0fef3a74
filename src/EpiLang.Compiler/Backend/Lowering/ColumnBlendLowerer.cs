using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Puts a table's columns in the form in which a slide averages them. Every condition on the state becomes a switch,
/// whether or not a rate has it too. A flow is averaged first, so that admit / (admit + over) agrees with the columns
/// admit and over.
/// </summary>
internal sealed class ColumnBlendLowerer
{
    private readonly HashSet<Symbol> flowRates;
    private readonly List<BlendSwitch> switches = [];
    private readonly Dictionary<Expr, BlendSwitch> switchOfJump = [];
    private readonly TermSplitter splitter = new();
    private readonly Rewriter insideFlows;
    private readonly Rewriter outsideFlows;
    private readonly Rewriter flowsFirst;

    /// <summary>The rates of the flows that read modes.</summary>
    private readonly HashSet<Symbol> switchedRates = [];

    private ColumnBlendLowerer(CheckedModel model)
    {
        flowRates = [.. model.Flows.Select(flow => flow.Rate)];
        insideFlows = new Rewriter((part, rewriter) => MakeSwitch(rewriter.RewriteThroughLets(part)));
        outsideFlows = new Rewriter((part, _) => MakeSwitchesOutsideFlows(part));
        flowsFirst = new Rewriter((part, _) => SplitFlowsFirst(part));
    }

    /// <summary>Returns null if no column has a condition on the state.</summary>
    public static LoweredBlend? Lower(CheckedModel model, IReadOnlyList<ColumnFamily> columns)
    {
        var lowerer = new ColumnBlendLowerer(model);
        var expander = lowerer.CreateExpander();
        var totals = new RoutineSource();
        foreach (var column in columns)
        {
            var withModes = lowerer.outsideFlows.Rewrite(expander.Rewrite(column.Value));
            totals.AddResult(column.Indices, lowerer.flowsFirst.Rewrite(withModes));
        }
        return lowerer.switches.Count == 0 ? null : new LoweredBlend(lowerer.switches, lowerer.splitter.Terms, totals);
    }

    /// <summary>Expanding a function such as round reveals its floor, and gives its flow a new symbol.</summary>
    private Rewriter CreateExpander()
    {
        var expander = Functions.CreateExpander();
        flowRates.UnionWith([.. flowRates.Select(expander.RewriteLet)]);
        return expander;
    }

    private Expr MakeSwitchesOutsideFlows(Expr part)
    {
        if (part.Op == Op.Ref && flowRates.Contains(part.Symbol))
        {
            var rate = insideFlows.Rewrite(part);
            if (rate.DependsOn(TermSplitter.Switched))
                switchedRates.Add(rate.Symbol);
            return rate;
        }

        var rewritten = outsideFlows.RewriteThroughLets(part);
        bool testsFlow =
            Discontinuities.IsJump(rewritten) && Expr.SymbolsRead(rewritten).Exists(switchedRates.Contains);
        return testsFlow ? rewritten : MakeSwitch(rewritten);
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

    private Expr SplitFlowsFirst(Expr part)
    {
        if (!part.DependsOn(TermSplitter.Switched))
            return part;

        bool isAveragedWhole =
            IsSwitchedRate(part) || (!TermSplitter.IsLinear(part) && ReadsModeOutsideFlows(part, []));
        return isAveragedWhole ? splitter.Split(part) : flowsFirst.RewriteThroughLets(part);
    }

    private bool IsSwitchedRate(Expr part) => part.Op == Op.Ref && switchedRates.Contains(part.Symbol);

    private bool ReadsModeOutsideFlows(Expr part, HashSet<Expr> seen)
    {
        if (!part.DependsOn(TermSplitter.Switched) || IsSwitchedRate(part) || !seen.Add(part))
            return false;
        if (part.Let is { } let)
            return ReadsModeOutsideFlows(let.Body, seen);
        return part.Op == Op.Ref || Array.Exists(part.Args, arg => ReadsModeOutsideFlows(arg, seen));
    }
}
