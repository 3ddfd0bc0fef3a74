using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the 'estimate' statements: what a fit may change, with its bounds and its prior.</summary>
internal sealed class EstimateBinder(Binder binder)
{
    /// <summary>Only this many elements of each estimate are checked for repeats, to bound the cost.</summary>
    private const int MaxElementsChecked = 1000;

    private readonly Dictionary<Element, EstimateStatement> statementsByElement = [];
    private readonly DateRecogniser dates = new(binder.Names);

    public static List<EstimatedParameter> BindAll(Binder binder, IEnumerable<EstimateStatement> statements)
    {
        var estimateBinder = new EstimateBinder(binder);
        return [.. statements.Select(estimateBinder.BindEstimate).OfType<EstimatedParameter>()];
    }

    private EstimatedParameter? BindEstimate(EstimateStatement statement)
    {
        var target = BindTarget(statement.Name);
        if (target is null || !CheckIsFirstEstimate(target, statement))
            return null;

        var (lower, upper) = BindBounds(statement, target.Symbol);
        var prior = statement.Prior is null ? null : BindPrior(statement.Prior);
        if (prior?.Family.Support(prior.First, prior.Second) is { } support)
        {
            lower = Math.Max(lower, support.Lower);
            upper = Math.Min(upper, support.Upper);
        }

        bool hasRoom = lower < upper;
        if (!hasRoom)
        {
            binder.Reporter.BadFitting(
                statement.Span,
                $"no value of '{target.Symbol.Name}' lies within these bounds",
                "put the lower bound first, and keep the bounds where the prior is positive"
            );
        }
        return new EstimatedParameter(target, lower, upper, prior, binder.PlaceOf(statement.Span))
        {
            Origin = IsDate(statement) ? binder.Origin : null,
        };
    }

    /// <summary>An estimate is a date if its first guess is one, or a bound, or the centre of its prior.</summary>
    private bool IsDate(EstimateStatement statement)
    {
        if (binder.Origin is null)
            return false;

        Node?[] values = [statement.Name, statement.Lower, statement.Upper, .. statement.Prior?.Arguments ?? []];
        return values.Any(dates.IsDate);
    }

    private Selection? BindTarget(NameNode name)
    {
        var symbol = binder.Declarations.RequireSymbol(
            name,
            expected: "a parameter or a starting value",
            remedy: "declare it as a parameter, with a first guess",
            DeclarationKinds.Assignable
        );
        return symbol is null ? null : binder.Indices.BindSelection(symbol, name)?.Selection;
    }

    private bool CheckIsFirstEstimate(Selection target, EstimateStatement statement)
    {
        foreach (int position in target.Positions().Take(MaxElementsChecked))
        {
            var element = new Element(target.Symbol, position);
            if (statementsByElement.TryAdd(element, statement))
                continue;

            string what = $"an estimate of '{target.Symbol.Name}'";
            binder.Reporter.DeclaredTwice(
                statement.Span,
                what,
                statementsByElement[element].Span,
                "remove one of them"
            );
            return false;
        }
        return true;
    }

    /// <summary>The written bounds, if any. A compartment is also kept from going below 0.</summary>
    private Bounds BindBounds(EstimateStatement statement, Symbol symbol)
    {
        double floor = symbol.Kind == SymbolKind.Compartment ? 0 : double.NegativeInfinity;
        if (statement.Lower is null || statement.Upper is null)
            return new Bounds(floor, double.PositiveInfinity);

        double lower = binder.Settings.BindNumber(statement.Lower, "a bound") ?? floor;
        double upper = binder.Settings.BindNumber(statement.Upper, "a bound") ?? double.PositiveInfinity;
        return new Bounds(Math.Max(floor, lower), upper);
    }

    private Prior? BindPrior(CallNode call)
    {
        var arguments = new List<double>();
        foreach (var node in call.Arguments)
        {
            if (binder.Settings.BindNumber(node, "a prior") is { } argument)
                arguments.Add(argument);
        }

        var family = DistributionLookup.FindPriorFamily(call, binder.Reporter);
        if (family is null || arguments.Count < call.Arguments.Length)
            return null;

        // A family with one argument gets it twice, and ignores the second.
        var prior = new Prior(family, arguments[0], arguments[^1]);
        if (family.Support(prior.First, prior.Second) is not null)
            return prior;

        binder.Reporter.BadFitting(
            call.Span,
            $"these are not valid arguments for {family.Name}({string.Join(", ", family.ArgumentNames)})",
            "spreads, shapes and rates must be above 0, and a lower end below the upper"
        );
        return null;
    }

    private sealed record Element(Symbol Family, int Position);

    private sealed record Bounds(double Lower, double Upper);
}
