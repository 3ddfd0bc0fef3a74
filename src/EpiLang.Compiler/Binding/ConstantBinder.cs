using EpiLang.Compiler.Symbolic;
using EpiLang.Compiler.Syntax;
using EpiLang.Compiler.Text;

namespace EpiLang.Compiler.Binding;

/// <summary>Values needed while checking: sizes, indices, settings. The parameters behind them become structural.</summary>
internal sealed class ConstantBinder(Binder binder)
{
    private readonly Dictionary<Symbol, Definition> resolved = [];

    public HashSet<string> Structural { get; } = [];

    public double? Number(Node node, string what) =>
        Value(node.Span, binder.Fixed(node, Scope.Top, what, Depends.Varying, "use numbers and parameters"), what);

    public double? Value(Span span, Expr bound, string what)
    {
        var value = Resolve(span, bound, what);
        if (value.Has(Depends.Invalid)) return null;
        double number = new ConstantFolder(_ => double.NaN).Of(value);
        if (double.IsFinite(number)) return number;
        binder.Reporter.WrongType(span, $"{what} has no finite value", "look for a division by 0");
        return null;
    }

    /// <summary>Writes out every parameter and let.</summary>
    public Expr Resolve(Span span, Expr e, string what)
    {
        var result = e.Depends == Depends.None ? e : new Rewriter((part, self) => part.Op != Op.Ref ? self.Children(part)
            : part.Let is { } let ? self.Of(let.At(part.Args))
            : part.Symbol.Kind == SymbolKind.Parameter ? DefinitionOf(span, part.Symbol, what)?.At(Array.ConvertAll(part.Args, self.Of)) ?? Binder.Invalid
            : self.Children(part)).Of(e);
        if (result.IsSteady || result.Has(Depends.Invalid)) return result;
        binder.Reporter.NotConstant(span, what, $"'{Expr.Symbols(result).First(symbol => (symbol.Depends & Depends.Varying) != 0).Name}'", "use numbers and parameters");
        return Binder.Invalid;
    }

    /// <summary>Writes out the parameters that are structural already, so that a condition such as "a &lt; P" is settled now.</summary>
    public Expr Settle(Expr e) => new Rewriter((part, self) =>
        part is { Op: Op.Ref, Args: [] } && resolved.TryGetValue(part.Symbol, out var value) ? value.Body : self.Children(part)).Of(e);

    private Definition? DefinitionOf(Span span, Symbol parameter, string what)
    {
        if (resolved.TryGetValue(parameter, out var known)) return known;
        if (binder.Names.Find(parameter.Name) is not { } entry) return null;
        Structural.Add(parameter.Name);
        var definition = binder.Declarations.Once(entry, "constant", () => binder.Declarations.ValueOf(entry) is { } value ? value with { Body = Resolve(span, value.Body, what) } : null);
        if (definition is not null) resolved[parameter] = definition;
        return definition;
    }
}
