using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Calls of functions, and the forms that look like them: sum, count, read, incidence, cumulative.</summary>
internal sealed class CallBinder(Binder binder)
{
    private static readonly string[] Forms = ["sum", "count", "read", "incidence", "cumulative"];

    private Reporter Reporter => binder.Reporter;

    public Expr Bind(CallNode call, Scope scope) =>
        call.Function.Name switch
        {
            "sum" => Sum(call, scope),
            "count" => Count(call),
            "read" => binder.Data.Read(call, scope),
            "incidence" or "cumulative" => FlowTotal(call, scope),
            var name => Functions.Find(name) is not { } function ? Unknown(call)
            : function.TakesPoints ? Points(function, call, scope)
            : Plain(function, call, scope),
        };

    private Expr Wrong(CallNode call, string problem, string remedy)
    {
        Reporter.WrongArguments(call.Span, problem, remedy);
        return Binder.Invalid;
    }

    private Expr Unknown(CallNode call)
    {
        string name = call.Function.Name;
        if (binder.Names.Find(name) is { } entry)
        {
            entry.IsUsed = true;
            string remedy =
                call.Arguments is [NameNode { Name: "t" }] ? $"write {name} alone: it is always current"
                : entry.Declaration.Target.Subscripts is not null ? $"strata go in square brackets: {name}[...]"
                : $"to multiply, write {name} * (...)";
            Reporter.WrongKind(call.Function.Span, $"'{name}' is not a function", remedy);
        }
        else
        {
            string[] known = [.. Functions.All.Select(function => function.Name), .. Forms];
            binder.Names.ReportUnknown(
                call.Function,
                "function",
                name == "pow" ? [] : known,
                name == "pow" ? "write a power as x^y" : $"the functions are {string.Join(", ", known)}"
            );
        }
        return Binder.Invalid;
    }

    private Expr Plain(Function function, CallNode call, Scope scope)
    {
        var nodes = call.Arguments;
        if (nodes.Length >= function.FewestArguments && nodes.Length <= function.MostArguments)
            return function[Array.ConvertAll(nodes, argument => binder.Expressions.Number(argument, scope))];
        // sqrt(0,5) is a decimal comma; in log(8,2) and round(2.567,2) a second argument is meant.
        if (
            function != Functions.Log
            && function != Functions.Round
            && nodes
                .Zip(nodes.Skip(1))
                .FirstOrDefault(pair =>
                    Reporter.Source.Text.AsSpan(pair.First.Span.End - 1)
                        is [>= '0' and <= '9', ',', >= '0' and <= '9', ..]
                )
                is ({ } left, { } right)
        )
        {
            Reporter.DecimalComma(left.Span.Through(right.Span));
            return Binder.Invalid;
        }
        string needed =
            Wording.Count(function.FewestArguments, "argument")
            + (function.MostArguments > function.FewestArguments ? " or more" : "");
        return Wrong(
            call,
            $"'{function.Name}' takes {needed}, and here it has {nodes.Length}",
            function == Functions.Log && nodes.Length == 2
                ? "for another base, write log(x) / log(base)"
                : $"write {function.Name}({(function.FewestArguments == 1 ? "x" : "a, b")})"
        );
    }

    private Expr Points(Function function, CallNode call, Scope scope)
    {
        string example =
            $"write {function.Name}(t, 0: 1, 40: 0.5), or {function.Name}(t, read(\"file.csv\", \"column\"))";
        if (call.Arguments is not [var first and not PointNode, _, ..])
            return Wrong(call, $"'{function.Name}' takes a variable, and then its points", example);
        var args = new List<Expr> { binder.Expressions.Number(first, scope) };
        if (call.Arguments is [_, CallNode { Function.Name: "read" } read])
            return binder.Data.Points(read) is { } points ? function[[args[0], .. points]] : Binder.Invalid;
        Node? previous = null;
        foreach (var argument in call.Arguments[1..])
        {
            if (argument is not PointNode point)
                return Wrong(
                    call with
                    {
                        Span = argument.Span,
                    },
                    $"each point of '{function.Name}' is written key: value",
                    example
                );
            var key = binder.Fixed(point.Key, scope, "a key", Depends.Varying, "use numbers, dates and parameters");
            if (previous is not null && !(key - args[^2]).DependsOn(Depends.Invalid))
            {
                // Keys that come from parameters may meet, so that an intervention can have the length 0.
                var gap = key - args[^2];
                var inOrder = Expr.Compare(gap.IsNumber ? Op.Greater : Op.GreaterEqual, gap, 0);
                var otherwise = Reporter.KeysOutOfOrder(point.Key.Span, binder.TextOf(previous));
                if (inOrder == Expr.False)
                    Reporter.Add(otherwise);
                else if (inOrder != Expr.True)
                    binder.Requirements.Add(new(Expr.Or(Expr.Not(scope.Guard), inOrder), otherwise));
            }
            args.AddRange(key, binder.Expressions.Number(point.Value, scope));
            previous = point.Key;
        }
        return function[[.. args]];
    }

    private Expr Count(CallNode call) =>
        call.Arguments is [NameNode { Subscripts: null } name]
            ? binder.Declarations.DimensionNamed(name)?.Count ?? Binder.Invalid
            : Wrong(call, "'count' takes the name of a dimension", "write count(age)");

    private Expr Sum(CallNode call, Scope scope)
    {
        if (call.Arguments is [var whole and not BinderNode])
            return SumOfFamilies(call, whole, scope);
        if (
            call.Arguments is not [_, .., not BinderNode]
            || !call.Arguments[..^1].All(argument => argument is BinderNode)
        )
            return Wrong(
                call,
                "'sum' adds over the strata of a dimension",
                "write sum(I) or sum(a in age, w[a] * I[a]); to add separate values, use +"
            );
        if (binder.Indices.Declare(call.Arguments[..^1], scope with { Implicit = null }) is not var (inner, guard))
            return Binder.Invalid;
        if (inner.Indices.Aggregate(1.0, (terms, index) => terms * index.Range.Count) > Limits.Terms)
        {
            Reporter.TooLarge(call.Span, "the number of terms in this sum, over all its strata,", Limits.Terms);
            return Binder.Invalid;
        }
        return Expr.Sum(
            inner.Indices[scope.Indices.Length..],
            Expr.If(guard, binder.Expressions.Number(call.Arguments[^1], inner), Expr.Zero)
        );
    }

    private Expr SumOfFamilies(CallNode call, Node node, Scope scope)
    {
        var indices = new ImplicitIndices();
        var body = binder.Expressions.Number(node, scope with { Implicit = indices });
        if (body.DependsOn(Depends.Invalid))
            return body;
        if (indices.Uses.Count == 0 && body.FreeIndices.Length > 0)
            return Wrong(
                call,
                "nothing here is left to add over",
                "name the family alone, as in sum(I), or say what runs: sum(b in age, I[b])"
            );
        return indices.Uses.TrueForAll(use => use.Count == indices.All.Length)
            ? Expr.Sum(indices.All, body)
            : Wrong(
                call,
                "the families in this sum have different dimensions",
                "say what runs, as in sum(p in region, a in age, w[a] * I[p, a]), or add separate sums"
            );
    }

    private Expr FlowTotal(CallNode call, Scope scope)
    {
        bool isIncidence = call.Function.Name == "incidence";
        if (call.Arguments is not [NameNode name, ..] || call.Arguments.Length > (isIncidence ? 2 : 1))
            return Wrong(
                call,
                $"'{call.Function.Name}' takes the name of a flow{(isIncidence ? ", and may take a window" : "")}",
                isIncidence ? "write incidence(infection) or incidence(infection, 7)" : "write cumulative(infection)"
            );
        if (
            binder.Names.Require(
                name,
                "a flow's name",
                "name the flow, as in 'flow infection: S -> I @ ...', and use that name",
                DeclarationKind.Flow
            )
                is not { } flow
            || binder.Declarations.TotalOf(flow) is not { } symbol
        )
        {
            return Binder.Invalid;
        }
        if (isIncidence)
        {
            var window =
                call.Arguments.Length == 1
                    ? null
                    : binder.Fixed(
                        call.Arguments[1],
                        Scope.Top,
                        "a window",
                        Depends.Varying,
                        "use numbers and parameters"
                    );
            if (window is { IsNumber: true, Number.Sign: <= 0 })
                return Wrong(call, "the window of an incidence must be above 0", "give a length of time, such as 7");
            var tally = binder.Incidences.Find(known => known.Total == symbol && known.Window == window);
            if (tally is null)
                binder.Incidences.Add(
                    tally = WindowedIncidence.Of(
                        flow.Name,
                        symbol,
                        window,
                        window is null ? "" : TextNotation.Format(window),
                        binder.PlaceOf(call.Span)
                    )
                );
            symbol = tally.Slot;
        }
        if (name.Subscripts is not null || scope.Implicit is not null || scope.Indices.Length > 0)
            return binder.Indices.Element(symbol, name, scope);
        var all = symbol.NewIndices();
        return Expr.Sum(all, symbol.At(all));
    }
}
