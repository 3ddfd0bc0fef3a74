using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Values needed while checking: sizes, indices, settings. The parameters behind them become structural.</summary>
internal sealed class ConstantBinder(Binder binder)
{
    private readonly Dictionary<Symbol, Definition> resolved = [];

    public HashSet<string> CompileTimeParameters { get; } = [];

    public double? Number(Node node, string what) =>
        Value(node.Span, binder.Fixed(node, Scope.Top, what, Depends.Varying, "use numbers and parameters"), what);

    public double? Value(Span span, Expr bound, string what)
    {
        var value = Resolve(span, bound, what);
        if (value.DependsOn(Depends.Invalid))
            return null;
        double number = new ConstantFolder(_ => double.NaN).Evaluate(value);
        if (double.IsFinite(number))
            return number;
        binder.Reporter.WrongType(span, $"{what} has no finite value", "look for a division by 0");
        return null;
    }

    /// <summary>Writes out every parameter and let.</summary>
    public Expr Resolve(Span span, Expr e, string what)
    {
        var result =
            e.Depends == Depends.None
                ? e
                : new Rewriter(
                    (part, self) =>
                        part.Op != Op.Ref ? self.RewriteChildren(part)
                        : part.Let is { } let ? self.Rewrite(let.At(part.Args))
                        : part.Symbol.Kind == SymbolKind.Parameter
                            ? DefinitionOf(span, part.Symbol, what)?.At(Array.ConvertAll(part.Args, self.Rewrite))
                                ?? Binder.Invalid
                        : self.RewriteChildren(part)
                ).Rewrite(e);
        if (result.IsTimeInvariant || result.DependsOn(Depends.Invalid))
            return result;
        binder.Reporter.NotConstant(
            span,
            what,
            $"'{Expr.SymbolsRead(result).First(symbol => (symbol.Depends & Depends.Varying) != 0).Name}'",
            "use numbers and parameters"
        );
        return Binder.Invalid;
    }

    /// <summary>Writes out the parameters that are structural already, so that a condition such as "a &lt; P" is settled now.</summary>
    public Expr Settle(Expr e) =>
        new Rewriter(
            (part, self) =>
                part is { Op: Op.Ref, Args: [] } && resolved.TryGetValue(part.Symbol, out var value)
                    ? value.Body
                    : self.RewriteChildren(part)
        ).Rewrite(e);

    private Definition? DefinitionOf(Span span, Symbol parameter, string what)
    {
        if (resolved.TryGetValue(parameter, out var known))
            return known;
        if (binder.Names.Find(parameter.Name) is not { } entry)
            return null;
        CompileTimeParameters.Add(parameter.Name);
        var definition = binder.Declarations.Once(entry, "constant", () =>
            binder.Declarations.ValueOf(entry) is { } value
                ? value with
                {
                    Body = Resolve(span, value.Body, what),
                }
                : null
        );
        if (definition is not null)
            resolved[parameter] = definition;
        return definition;
    }
}
