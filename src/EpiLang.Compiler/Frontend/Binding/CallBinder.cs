using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds calls of functions, and dispatches the special forms that are written like calls.</summary>
internal sealed class CallBinder(Binder binder)
{
    private static readonly string[] SpecialForms = ["sum", "count", "read", "incidence", "cumulative", "column"];

    private readonly SumBinder sums = new(binder);
    private readonly FlowTotalBinder flowTotals = new(binder);
    private readonly PiecewiseBinder piecewise = new(binder);

    public Expr Bind(CallNode call, Scope scope)
    {
        var value = call.Function.Name switch
        {
            "sum" => sums.Bind(call, scope),
            "count" => BindCount(call),
            "read" => binder.Reads.BindValues(call, scope),
            "incidence" => flowTotals.BindIncidence(call, scope),
            "cumulative" => flowTotals.BindCumulative(call, scope),
            "column" => binder.DataRow.BindColumn(call),
            "diff" => binder.DataRow.BindDiff(call),
            _ => BindFunction(call, scope),
        };

        binder.RecordPlace(value, call.Span);
        return value;
    }

    private Expr BindCount(CallNode call)
    {
        if (call.Arguments is not [NameNode { Subscripts: null } name])
        {
            binder.Reporter.WrongArguments(call.Span, "'count' takes the name of a dimension", "write count(age)");
            return Binder.Invalid;
        }

        var dimension = binder.Dimensions.Require(name);
        return dimension is null ? Binder.Invalid : dimension.Count;
    }

    private Expr BindFunction(CallNode call, Scope scope)
    {
        if (WeekdayBinder.IsCall(call, binder))
            return WeekdayBinder.Bind(call, scope, binder);

        if (Functions.Find(call.Function.Name) is not { } function)
        {
            if (!DelayChecker.TryReport(call, binder))
                ReportUnknownFunction(call);
            return Binder.Invalid;
        }

        if (function.TakesPoints)
            return piecewise.Bind(function, call, scope);

        int count = call.Arguments.Length;
        if (count < function.MinArguments || count > function.MaxArguments)
        {
            if (!TryReportDecimalComma(function, call.Arguments))
                ReportArgumentCount(function, call);
            return Binder.Invalid;
        }

        var arguments = Array.ConvertAll(call.Arguments, argument => binder.Expressions.BindNumber(argument, scope));
        return Expr.Call(function, arguments);
    }

    private void ReportUnknownFunction(CallNode call)
    {
        var name = call.Function;
        if (binder.Names.Find(name.Name) is { } entry)
        {
            entry.IsUsed = true;
            binder.Reporter.WrongKind(name.Span, $"'{name.Name}' is not a function", AdviceOnCalledName(call, entry));
        }
        else if (name.Name == "pow")
        {
            binder.Names.ReportUnknown(name, "function", candidates: [], "write a power as x^y");
        }
        else
        {
            string[] candidates = [.. Functions.All.Select(function => function.Name), .. SpecialForms];
            string remedy = $"the functions are {string.Join(", ", candidates)}";
            binder.Names.ReportUnknown(name, "function", candidates, remedy);
        }
    }

    private static string AdviceOnCalledName(CallNode call, NameEntry entry)
    {
        if (call.Arguments is [NameNode { Name: "t" }])
            return $"write {entry.Name} alone: it is always current";
        if (entry.Declaration.Target.Subscripts is not null)
            return $"strata go in square brackets: {entry.Name}[...]";

        return $"to multiply, write {entry.Name} * (...)";
    }

    /// <summary>Reports two arguments that were probably meant as one number, as in sqrt(0,5).</summary>
    private bool TryReportDecimalComma(Function function, Node[] arguments)
    {
        // In log(8,2) and round(2.567,2), a second argument is more likely meant.
        if (function == Functions.Log || function == Functions.Round)
            return false;

        for (int i = 0; i + 1 < arguments.Length; i++)
        {
            var fromLastCharacter = binder.Reporter.Source.Text.AsSpan(arguments[i].Span.End - 1);
            bool isCommaBetweenDigits = fromLastCharacter is [>= '0' and <= '9', ',', >= '0' and <= '9', ..];
            if (isCommaBetweenDigits)
            {
                binder.Reporter.DecimalComma(arguments[i].Span.Through(arguments[i + 1].Span));
                return true;
            }
        }
        return false;
    }

    private void ReportArgumentCount(Function function, CallNode call)
    {
        string needed = Wording.Count(function.MinArguments, "argument");
        if (function.MaxArguments > function.MinArguments)
            needed += " or more";
        string problem = $"'{function.Name}' takes {needed}, and here it has {call.Arguments.Length}";

        bool isLogWithBase = function == Functions.Log && call.Arguments.Length == 2;
        string exampleArguments = function.MinArguments == 1 ? "x" : "a, b";
        string remedy = isLogWithBase
            ? "for another base, write log(x) / log(base)"
            : $"write {function.Name}({exampleArguments})";
        binder.Reporter.WrongArguments(call.Span, problem, remedy);
    }
}
