using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds steps(...) and ramp(...), whose points are written as "key: value" or read from a file.</summary>
internal sealed class PiecewiseBinder(Binder binder)
{
    public Expr Bind(Function function, CallNode call, Scope scope)
    {
        if (call.Arguments.Length < 2 || call.Arguments[0] is KeyValueNode)
        {
            string problem = $"'{function.Name}' takes a variable, and then its points";
            binder.Reporter.WrongArguments(call.Span, problem, Usage(function));
            return Binder.Invalid;
        }

        var variable = binder.Expressions.BindNumber(call.Arguments[0], scope);
        Expr Through(List<Expr> keysAndValues) => Expr.Call(function, [variable, .. keysAndValues]);

        if (call.Arguments is [_, CallNode { Function.Name: "read" } read])
            return binder.Reads.BindCurve(read, scope, Through);
        return BindWrittenPoints(function, call.Arguments[1..], scope) is { } points ? Through(points) : Binder.Invalid;
    }

    /// <summary>Returns each key followed by its value, or null if an argument is not a point.</summary>
    private List<Expr>? BindWrittenPoints(Function function, Node[] arguments, Scope scope)
    {
        var keysAndValues = new List<Expr>();
        Key? previous = null;
        foreach (var argument in arguments)
        {
            if (argument is not KeyValueNode point)
            {
                string problem = $"each point of '{function.Name}' is written key: value";
                binder.Reporter.WrongArguments(argument.Span, problem, Usage(function));
                return null;
            }

            var key = BindKey(point.Key, scope);
            if (previous is not null)
                RequireIncreasing(previous, key, scope);

            keysAndValues.Add(key.Value);
            keysAndValues.Add(binder.Expressions.BindNumber(point.Value, scope));
            previous = key;
        }
        return keysAndValues;
    }

    private Key BindKey(Node node, Scope scope) =>
        new(node, binder.Expressions.BindTimeInvariant(node, scope, "a key", "use numbers, dates and parameters"));

    /// <summary>Checks the order of two keys here if it is known, and otherwise leaves the check to each run.</summary>
    private void RequireIncreasing(Key previous, Key next, Scope scope)
    {
        var gap = next.Value - previous.Value;
        if (gap.DependsOn(Depends.Invalid))
            return;

        // Keys that come from parameters may be equal, so that an intervention can have the length 0.
        var isInOrder = Expr.Compare(gap.IsNumber ? Op.Greater : Op.GreaterEqual, gap, 0);
        var error = binder.Reporter.CreateKeysOutOfOrderError(next.Syntax.Span, binder.TextOf(previous.Syntax));
        if (isInOrder == Expr.False)
        {
            binder.Reporter.Add(error);
        }
        else if (isInOrder != Expr.True)
        {
            var isInOrderWhereUsed = Expr.Or(Expr.Not(scope.Guard), isInOrder);
            binder.Requirements.Add(new Requirement(isInOrderWhereUsed, error));
        }
    }

    private static string Usage(Function function) =>
        $"write {function.Name}(t, 0: 1, 40: 0.5), or {function.Name}(t, read(\"file.csv\", \"column\"))";

    private sealed record Key(Node Syntax, Expr Value);
}
