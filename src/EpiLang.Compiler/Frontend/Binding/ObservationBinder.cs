using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the 'observe' statements, which give a column of data its distribution.</summary>
internal sealed class ObservationBinder(Binder binder)
{
    private readonly Dictionary<string, ObserveStatement> statementsByColumn = [];

    public static List<Observation> BindAll(Binder binder, IEnumerable<ObserveStatement> statements)
    {
        var observationBinder = new ObservationBinder(binder);
        return [.. statements.Select(observationBinder.BindObservation).OfType<Observation>()];
    }

    private Observation? BindObservation(ObserveStatement statement)
    {
        var subscripts = statement.Column.Subscripts ?? [];
        if (!CheckIsPlainOrDiff(statement))
            return null;
        if (!CheckCoversWholeDimensions(subscripts) || !CheckIsFirstForColumn(statement))
            return null;
        if (binder.Indices.Declare(subscripts, Scope.Top)?.Scope is not { } strata)
            return null;

        var scope = strata with { IsInObservation = true };
        var call = statement.Distribution;
        var arguments = Array.ConvertAll(call.Arguments, node => binder.Expressions.BindNumber(node, scope));
        if (DistributionLookup.FindLikelihood(call, binder.Reporter) is not { } likelihood)
            return null;

        var place = binder.PlaceOf(statement.Span);
        var symbolsRead = Expr.SymbolsRead(arguments);
        return new Observation(statement.Column.Name, scope.Indices, likelihood, arguments, place)
        {
            IsRunningTotal = statement.Function is not null,
            Columns = [.. symbolsRead.Select(binder.DataRow.ColumnOf).OfType<DataColumn>()],
            ColumnSymbols = symbolsRead.FindAll(symbol => binder.DataRow.ColumnOf(symbol) is not null),
            Gap = symbolsRead.Find(symbol => symbol == binder.DataRow.Gap),
        };
    }

    private bool CheckIsPlainOrDiff(ObserveStatement statement)
    {
        if (statement.Function is not { Name: not "diff" } function)
            return true;

        string column = statement.Column.Name;
        binder.Reporter.BadFitting(
            function.Span,
            $"a column is observed as it is, or by its rises, and not through '{function.Name}'",
            $"write {column}, or diff({column}) for a running total; for errors on a log scale, use lognormal"
        );
        return false;
    }

    private bool CheckCoversWholeDimensions(Node[] subscripts)
    {
        var restriction = Array.Find(subscripts, node => node is not (IndexBindingNode { Guard: null } or NameNode));
        if (restriction is null)
            return true;

        binder.Reporter.BadFitting(
            restriction.Span,
            "an observation runs over whole dimensions",
            "write deaths[a in age]; strata that the data lack are skipped"
        );
        return false;
    }

    private bool CheckIsFirstForColumn(ObserveStatement statement)
    {
        string column = statement.Column.Name;
        if (statementsByColumn.TryAdd(column, statement))
            return true;

        var first = statementsByColumn[column];
        binder.Reporter.DeclaredTwice(
            statement.Span,
            $"an observation of '{column}'",
            first.Span,
            "remove one of them"
        );
        return false;
    }
}
