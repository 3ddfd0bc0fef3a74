using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Binds the symbol and the value of each declaration when they are first needed, and keeps them in its entry.
/// A method that returns null has met a mistake, which is already reported.
/// </summary>
internal sealed class DeclarationBinder(Binder binder, IReadOnlyDictionary<string, double> compileTimeOverrides)
{
    /// <inheritdoc cref="NameTable.Require"/>
    public Symbol? RequireSymbol(NameNode name, string expected, string remedy, DeclarationKind[] kinds)
    {
        var entry = binder.Names.Require(name, expected, remedy, kinds);
        return entry is null ? null : SymbolOf(entry);
    }

    public Symbol? SymbolOf(NameEntry entry) => entry.Symbol ??= BindSymbol(entry);

    public Definition? ValueOf(NameEntry entry)
    {
        if (entry.Value is null && binder.Dimensions.ShapeOf(entry) is not null)
            entry.Value = binder.Cycles.Run(entry, BindingSteps.Value, () => BindValue(entry));

        return entry.Value;
    }

    /// <summary>A flow's running total. It does not need the flow's rate, so the rate may read it.</summary>
    public Symbol? TotalOf(NameEntry flow)
    {
        if (flow.Total is null && binder.Dimensions.ShapeOf(flow) is { } shape)
        {
            string name = $"cumulative({flow.DisplayName})";
            flow.Total = new Symbol(name, SymbolKind.State, shape) { Place = binder.PlaceOf(flow.Span) };
        }
        return flow.Total;
    }

    private Symbol? BindSymbol(NameEntry entry)
    {
        if (binder.Dimensions.ShapeOf(entry) is not { } shape)
            return null;

        return entry.Kind switch
        {
            DeclarationKind.Parameter => CreateStoredSymbol(entry, SymbolKind.Parameter, shape),
            DeclarationKind.Compartment => CreateStoredSymbol(entry, SymbolKind.Compartment, shape),
            DeclarationKind.State => CreateStoredSymbol(entry, SymbolKind.State, shape),
            _ => BindLet(entry),
        };
    }

    private Symbol CreateStoredSymbol(NameEntry entry, SymbolKind kind, Dimension[] shape) =>
        new(entry.Name, kind, shape)
        {
            Place = binder.PlaceOf(entry.Span),
            Description = entry.Declaration.Description,
        };

    /// <summary>Outputs, flows and equations are lets too: each is a name for an expression.</summary>
    private Symbol? BindLet(NameEntry entry)
    {
        if (ValueOf(entry) is not { } value)
            return null;

        var declaration = entry.Declaration;
        var node = declaration.Value ?? declaration.Target;
        return Symbol.Let(entry.DisplayName, value, binder.PlaceOf(node.Span), declaration.Description);
    }

    private Definition? BindValue(NameEntry entry)
    {
        var declared = binder.Indices.Declare(entry.Declaration.Target.Subscripts ?? [], Scope.Top);
        if (declared is null || !GuardChecker.Check(entry.Span, declared.Guard, binder.Reporter))
            return null;

        var scope = declared.Scope with { TargetIndices = declared.Scope.Indices };
        if (entry.Declaration.Value is not { } node)
            return BindMissingValue(entry, scope);

        var value = BindRightSide(entry, node, scope);
        if (value.Depth > Limits.MaxDepth)
        {
            binder.Reporter.TooLarge(entry.Span, "this chain of definitions", Limits.MaxDepth);
            return null;
        }

        if (entry.Kind == DeclarationKind.Parameter && compileTimeOverrides.TryGetValue(entry.Name, out double number))
            value = Rational.From(number);

        entry.ScopedValue = new ScopedValue(scope, Expr.If(Scope.RunTimePart(declared.Guard), value, Expr.Zero));
        return new Definition(scope.Indices, Expr.If(declared.Guard, value, Expr.Zero));
    }

    /// <summary>A state starts at 0 unless it is given a value. Everything else needs one.</summary>
    private Definition? BindMissingValue(NameEntry entry, Scope scope)
    {
        if (entry.IsState)
            return new Definition(scope.Indices, Expr.Zero);

        binder.Reporter.MissingValue(entry.Span, entry.KindName, entry.Name);
        return null;
    }

    private Expr BindRightSide(NameEntry entry, Node node, Scope scope) =>
        entry.Kind switch
        {
            DeclarationKind.Parameter => binder.Expressions.BindInitialValue(
                node,
                scope,
                what: "a parameter, which is computed once,",
                remedy: $"declare it as 'let {entry.Name} = ...', which is always current"
            ),
            DeclarationKind.Compartment or DeclarationKind.State => binder.Expressions.BindInitialValue(
                node,
                scope,
                what: "a starting value",
                remedy: "use parameters and other starting values"
            ),
            DeclarationKind.Flow or DeclarationKind.Equation => binder.Expressions.BindDynamicNumber(node, scope),
            _ => binder.Expressions.BindNumber(node, scope),
        };
}
