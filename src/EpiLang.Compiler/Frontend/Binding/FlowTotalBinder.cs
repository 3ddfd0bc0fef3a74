using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds cumulative(flow) and incidence(flow, window), which read a flow's running total.</summary>
internal sealed class FlowTotalBinder(Binder binder)
{
    public Expr BindCumulative(CallNode call, Scope scope)
    {
        if (call.Arguments is not [NameNode name])
        {
            binder.Reporter.WrongArguments(
                call.Span,
                "'cumulative' takes the name of a flow",
                "write cumulative(infection)"
            );
            return Binder.Invalid;
        }

        var total = RequireTotal(name);
        return total is null ? Binder.Invalid : BindElementOrSum(total, name, scope);
    }

    public Expr BindIncidence(CallNode call, Scope scope)
    {
        if (call.Arguments is not [NameNode name, ..] || call.Arguments.Length > 2)
        {
            binder.Reporter.WrongArguments(
                call.Span,
                "'incidence' takes the name of a flow, and may take a window",
                "write incidence(infection) or incidence(infection, 7)"
            );
            return Binder.Invalid;
        }

        if (RequireTotal(name) is not { } total)
            return Binder.Invalid;

        var window = call.Arguments is [_, var windowNode] ? BindWindow(windowNode) : null;
        if (window is { IsNumber: true, Number.Sign: <= 0 })
        {
            binder.Reporter.WrongArguments(
                call.Span,
                "the window of an incidence must be above 0",
                "give a length of time, such as 7"
            );
            return Binder.Invalid;
        }

        var incidence = FindOrAddIncidence(call, name.Name, total, window);
        return BindElementOrSum(incidence.Slot, name, scope);
    }

    private Symbol? RequireTotal(NameNode name)
    {
        var flow = binder.Names.Require(
            name,
            expected: "a flow's name",
            remedy: "name the flow, as in 'flow infection: S -> I @ ...', and use that name",
            DeclarationKind.Flow
        );
        return flow is null ? null : binder.Declarations.TotalOf(flow);
    }

    private Expr BindWindow(Node node)
    {
        var window = binder.Expressions.BindNumber(node, Scope.Top);
        if (IsGap(window))
            return window;
        if (!window.DependsOn(Depends.DataRow))
        {
            const string remedy = "use numbers and parameters";
            return binder.Expressions.RejectDependence(Depends.Varying, node, window, "a window", remedy);
        }

        binder.Reporter.WrongArguments(
            node.Span,
            "a window can follow the data only as 'gap' alone, the time since the row before",
            "write gap, or use numbers and parameters"
        );
        return Binder.Invalid;
    }

    private bool IsGap(Expr? window) => window is { Op: Op.Ref } && window.Symbol == binder.DataRow.Gap;

    private WindowedIncidence FindOrAddIncidence(CallNode call, string flowName, Symbol total, Expr? window)
    {
        bool isOverGap = IsGap(window);
        var fixedWindow = isOverGap ? null : window;
        var existing = binder.Incidences.Find(each =>
            each.Total == total && each.Window == fixedWindow && each.IsOverGap == isOverGap
        );
        if (existing is not null)
            return existing;

        var place = binder.PlaceOf(call.Span);
        string windowText = window is null ? "" : TextNotation.Format(window);
        var incidence = isOverGap
            ? WindowedIncidence.OverGap(flowName, total, place)
            : WindowedIncidence.Of(flowName, total, window, windowText, place);
        binder.Incidences.Add(incidence);
        return incidence;
    }

    /// <summary>Where no index is in scope, a flow named without brackets means the sum over its strata.</summary>
    private Expr BindElementOrSum(Symbol family, NameNode name, Scope scope)
    {
        bool hasIndicesInScope = scope.Indices.Length > 0 || scope.ImplicitIndices is not null;
        if (name.Subscripts is not null || hasIndicesInScope)
            return binder.Elements.Bind(family, name, scope);

        var indices = family.NewIndices();
        return Expr.Sum(indices, family.At(indices));
    }
}
