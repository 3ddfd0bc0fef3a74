using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds each declaration when it is first needed, and reports the ones that need themselves.</summary>
internal sealed class DeclarationBinder(Binder binder, IReadOnlyDictionary<string, double> structuralValues)
{
    private readonly List<Entry> path = [];
    private readonly HashSet<(Entry, string)> underWay = [];
    private long states,
        values;

    public Dimension? DimensionNamed(NameNode name) =>
        binder.Names.Require(
            name,
            "a dimension",
            $"declare it, as in: dimension {name.Name} = [child, adult]",
            DeclarationKind.Dimension
        )
            is { } entry
            ? DimensionOf(entry)
            : null;

    public Dimension? DimensionOf(Entry entry) =>
        entry.Dimension ??= entry.Declaration is DimensionDeclaration declaration
            ? Once(entry, "strata", () => binder.Data.Dimension(declaration))
            : null;

    public Dimension[]? DimensionsOf(Entry entry) =>
        entry.Dimensions ??= Once(entry, "dimensions", () => BindDimensions(entry));

    public Symbol? SymbolOf(Entry entry) =>
        entry.Symbol ??= DimensionsOf(entry) is not { } dimensions
            ? null
            : entry.Kind switch
            {
                DeclarationKind.Parameter => Stored(entry, SymbolKind.Parameter, dimensions),
                DeclarationKind.Compartment => Stored(entry, SymbolKind.Compartment, dimensions),
                DeclarationKind.State => Stored(entry, SymbolKind.State, dimensions),
                _ => ValueOf(entry) is { } value
                    ? Symbol.Let(
                        NameOf(entry),
                        value,
                        binder.PlaceOf((entry.Declaration.Value ?? entry.Declaration.Target).Span),
                        entry.Declaration.Description
                    )
                    : null,
            };

    public Definition? ValueOf(Entry entry) =>
        entry.Value ??= DimensionsOf(entry) is null ? null : Once(entry, "value", () => BindValue(entry));

    /// <summary>A flow's running total, which its own rate may read.</summary>
    public Symbol? TotalOf(Entry flow) =>
        flow.Total ??= DimensionsOf(flow) is { } dimensions
            ? new Symbol($"cumulative({NameOf(flow)})", SymbolKind.State, dimensions)
            {
                Place = binder.PlaceOf(flow.Span),
            }
            : null;

    /// <summary>Does one job for an entry, unless that job is under way, which is a cycle. Null marks the entry as broken.</summary>
    public T? Once<T>(Entry entry, string job, Func<T?> work)
        where T : class
    {
        if (entry.IsBroken)
            return null;
        T? result = null;
        if (path.Count > Limits.Depth)
        {
            binder.Reporter.TooLarge(entry.Span, "this chain of definitions", Limits.Depth);
            path.ForEach(link => link.IsBroken = true);
        }
        else if (!underWay.Add((entry, job)))
        {
            binder.Reporter.Cycle(entry.Span, path.Skip(path.IndexOf(entry)).Distinct().Append(entry).Select(NameOf));
        }
        else
        {
            path.Add(entry);
            result = work();
            path.RemoveAt(path.Count - 1);
            underWay.Remove((entry, job));
        }
        entry.IsBroken |= result is null;
        return result;
    }

    private static string NameOf(Entry entry)
    {
        static string Side(FlowTerm[] terms) =>
            string.Join(
                " + ",
                terms.Select(term => (term.Count is NumberNode count ? count.Digits + " " : "") + term.Name.Name)
            );
        return entry is { Name: "", Declaration: FlowDeclaration flow }
            ? $"{Side(flow.Sources)} -> {Side(flow.Targets)}".Trim()
            : entry.Name;
    }

    private Symbol Stored(Entry entry, SymbolKind kind, Dimension[] dimensions) =>
        new(entry.Name, kind, dimensions)
        {
            Place = binder.PlaceOf(entry.Span),
            Description = entry.Declaration.Description,
        };

    private Dimension[]? BindDimensions(Entry entry)
    {
        var dimensions = new List<Dimension>();
        foreach (var subscript in entry.Declaration.Target.Subscripts ?? [])
        {
            var name = subscript is BinderNode bound ? bound.Dimension : subscript as NameNode;
            if (
                name is null
                || (
                    subscript is NameNode
                    && binder.Names.Find(name.Name) is null
                    && binder.Names.Of(DeclarationKind.Dimension).Any()
                    && name.Name.Length <= 2
                )
            )
            {
                binder.Reporter.BadIndex(
                    subscript.Span,
                    "a declaration names dimensions in its brackets, and covers all their strata",
                    "write S[age], or S[a in age] = ... to use the index in the value"
                );
                return null;
            }
            if (DimensionNamed(name) is not { } dimension)
                return null;
            dimensions.Add(dimension);
        }
        long size = Dimension.SizeOf(dimensions),
            limit = entry.IsState ? Limits.States : Limits.Values;
        ref long total = ref entry.IsState ? ref states : ref values;
        if (total <= limit && (total += size) > limit)
            binder.Reporter.TooLarge(
                entry.Span,
                $"with '{NameOf(entry)}', the number of {(entry.IsState ? "states" : "values")}",
                limit
            );
        return states > Limits.States || values > Limits.Values ? null : [.. dimensions];
    }

    private Definition? BindValue(Entry entry)
    {
        var declaration = entry.Declaration;
        if (binder.Indices.Declare(declaration.Target.Subscripts ?? [], Scope.Top) is not var (scope, guard))
            return null;
        scope = scope with { Shape = scope.Indices };
        if (declaration.Value is not { } node)
        {
            if (entry.IsState)
                return new Definition(scope.Indices, Expr.Zero);
            binder.Reporter.MissingValue(entry.Span, entry.KindName, entry.Name);
            return null;
        }
        var value = entry.Kind switch
        {
            DeclarationKind.Parameter => binder.Fixed(
                node,
                scope,
                "a parameter, which is computed once,",
                Depends.Time | Depends.Incidence,
                $"declare it as 'let {entry.Name} = ...', which is always current"
            ),
            DeclarationKind.Compartment or DeclarationKind.State => binder.Fixed(
                node,
                scope,
                "a starting value",
                Depends.Time | Depends.Incidence,
                "use parameters and other starting values"
            ),
            DeclarationKind.Flow or DeclarationKind.Equation => binder.Driving(
                node,
                binder.Expressions.Number(node, scope)
            ),
            _ => binder.Expressions.Number(node, scope),
        };
        if (value.Depth > Limits.Depth)
        {
            binder.Reporter.TooLarge(entry.Span, "this chain of definitions", Limits.Depth);
            return null;
        }
        if (entry.Kind == DeclarationKind.Parameter && structuralValues.TryGetValue(entry.Name, out double given))
            value = Rational.From(given);
        entry.Written = (scope, Expr.If(Scope.Split(guard).Other, value, Expr.Zero));
        return new Definition(scope.Indices, Expr.If(guard, value, Expr.Zero));
    }
}
