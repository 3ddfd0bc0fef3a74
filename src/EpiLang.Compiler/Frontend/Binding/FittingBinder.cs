using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>'estimate' and 'observe'.</summary>
internal sealed class FittingBinder(Binder binder)
{
    private readonly Dictionary<object, Statement> seen = [];

    public EstimatedParameter? Estimate(EstimateStatement statement)
    {
        var entry = binder.Names.Require(
            statement.Name,
            "a parameter or a starting value",
            "declare it as a parameter, with a first guess",
            DeclarationKind.Parameter,
            DeclarationKind.Compartment,
            DeclarationKind.State
        );
        if (
            entry is null
            || binder.Declarations.SymbolOf(entry) is not { } symbol
            || binder.Indices.Select(symbol, statement.Name) is not var (target, _)
        )
            return null;
        if (
            target
                .Positions()
                .Take(1000)
                .Any(position => !IsFirst((symbol, position), statement, $"an estimate of '{symbol.Name}'"))
        )
            return null;

        var (lower, upper) = (
            symbol.Kind == SymbolKind.Compartment ? 0 : double.NegativeInfinity,
            double.PositiveInfinity
        );
        if (statement is { Lower: { } low, Upper: { } high })
            (lower, upper) = (
                Math.Max(lower, binder.Constants.Number(low, "a bound") ?? lower),
                binder.Constants.Number(high, "a bound") ?? upper
            );
        var prior = statement.Prior is null ? null : Prior(statement.Prior);
        if (prior?.Family.Support(prior.First, prior.Second) is var (least, most))
            (lower, upper) = (Math.Max(lower, least), Math.Min(upper, most));
        if (!(lower < upper))
            binder.Reporter.BadFitting(
                statement.Span,
                $"no value of '{symbol.Name}' lies within these bounds",
                "put the lower bound first, and keep the bounds where the prior is positive"
            );
        return new EstimatedParameter(target, lower, upper, prior, binder.PlaceOf(statement.Span));
    }

    public Observation? Observation(ObserveStatement statement)
    {
        var (call, subscripts) = (statement.Distribution, statement.Column.Subscripts ?? []);
        if (Array.Find(subscripts, node => node is not (BinderNode { Guard: null } or NameNode)) is { } odd)
        {
            binder.Reporter.BadFitting(
                odd.Span,
                "an observation runs over whole dimensions",
                "write deaths[a in age]; strata that the data lack are skipped"
            );
            return null;
        }
        if (
            !IsFirst(statement.Column.Name, statement, $"an observation of '{statement.Column.Name}'")
            || binder.Indices.Declare(subscripts, Scope.Top) is not var (scope, _)
        )
            return null;
        Expr[] arguments = Array.ConvertAll(call.Arguments, node => binder.Expressions.Number(node, scope));
        return Find(call, Likelihood.All, likelihood => (likelihood.Name, likelihood.Arguments)) is { } found
            ? new Observation(statement.Column.Name, scope.Indices, found, arguments, binder.PlaceOf(statement.Span))
            : null;
    }

    private bool IsFirst(object key, Statement statement, string what)
    {
        if (seen.TryAdd(key, statement))
            return true;
        binder.Reporter.DeclaredTwice(statement.Span, what, seen[key].Span, "remove one of them");
        return false;
    }

    private Prior? Prior(CallNode call)
    {
        double?[] arguments = [.. call.Arguments.Select(node => binder.Constants.Number(node, "a prior"))];
        if (
            Find(call, PriorFamily.All, prior => (prior.Name, prior.Arguments)) is not { } family
            || arguments.Contains(null)
        )
            return null;
        var prior = new Prior(family, arguments[0] ?? 0, arguments[^1] ?? 0);
        if (family.Support(prior.First, prior.Second) is not null)
            return prior;
        binder.Reporter.BadFitting(
            call.Span,
            $"these are not valid arguments for {family.Name}({string.Join(", ", family.Arguments)})",
            "spreads, shapes and rates must be above 0, and a lower end below the upper"
        );
        return null;
    }

    private T? Find<T>(CallNode call, T[] all, Func<T, (string Name, string[] Arguments)> signature)
        where T : class
    {
        string Written(T each) => $"{signature(each).Name}({string.Join(", ", signature(each).Arguments)})";
        var found = Array.Find(all, each => signature(each).Name == call.Function.Name);
        if (found is null)
            binder.Reporter.UnknownName(
                call.Function.Span,
                "distribution",
                call.Function.Name,
                Wording.Suggest(
                    call.Function.Name,
                    all.Select(each => signature(each).Name),
                    $"choose from {string.Join(", ", all.Select(Written))}"
                )
            );
        else if (signature(found).Arguments.Length != call.Arguments.Length)
            binder.Reporter.WrongArguments(
                call.Span,
                $"'{call.Function.Name}' takes {Wording.Count(signature(found).Arguments.Length, "argument")}, and here it has {call.Arguments.Length}",
                $"write {Written(found)}"
            );
        else
            return found;
        return null;
    }
}
