using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Evaluates what must be known at compile time: sizes, indices, counts, bounds and settings. Each parameter behind
/// such a value becomes a compile-time parameter. In these methods, "what" names the value in messages.
/// </summary>
internal sealed class ConstantBinder(Binder binder)
{
    /// <summary>What a flow's count is called. It is the only constant whose formula is kept.</summary>
    public const string CountName = "a count";

    /// <summary>The remedy for a value that may rest on a comparison with NaN.</summary>
    public const string UndefinedRemedy = "look for a division, root or logarithm in it that has no value";

    private const string Remedy = "use numbers and parameters";

    private readonly Dictionary<Symbol, Definition> inlinedParameters = [];

    public HashSet<string> CompileTimeParameters { get; } = [];

    /// <summary>The compile-time parameters that were replaced by their values anywhere but in a count.</summary>
    public HashSet<string> ParametersOutsideCounts { get; } = [];

    /// <summary>Binds and evaluates a constant. Returns null after a mistake, which is already reported.</summary>
    public double? BindNumber(Node node, string what)
    {
        var value = binder.Expressions.BindTimeInvariant(node, Scope.Top, what, Remedy);
        return Evaluate(node.Span, value, what);
    }

    public double? Evaluate(Span span, Expr expression, string what)
    {
        var inlined = Inline(span, expression, what);
        if (inlined.DependsOn(Depends.Invalid))
            return null;

        var exposed = new UndefinedComparisons().Expose(inlined);
        double number = new ConstantFolder(_ => double.NaN).Evaluate(exposed);
        if (double.IsFinite(number))
            return number;

        string remedy = exposed == inlined ? "look for a division by 0" : UndefinedRemedy;
        binder.Reporter.WrongType(span, $"{what} has no finite value", remedy);
        return null;
    }

    /// <summary>Replaces every parameter and let by its value, which must leave only constants and indices.</summary>
    public Expr Inline(Span span, Expr expression, string what)
    {
        if (expression.Depends == Depends.None)
            return expression;

        var inliner = new Rewriter((part, rewriter) => InlinePart(part, rewriter, span, what));
        var inlined = inliner.Rewrite(expression);
        if (inlined.IsTimeInvariant || inlined.DependsOn(Depends.Invalid))
            return inlined;

        var cause = Expr.SymbolsRead(inlined).First(symbol => (symbol.Depends & Depends.Varying) != 0);
        binder.Reporter.NotConstant(span, what, $"'{cause.Name}'", Remedy);
        return Binder.Invalid;
    }

    /// <summary>
    /// Replaces only the scalar parameters that are compile-time parameters already. A condition such as "a &lt; P",
    /// where P is the size of a dimension, can then guard an index.
    /// </summary>
    public Expr InlineCompileTimeScalars(Expr expression)
    {
        Expr InlineScalar(Expr part, Rewriter rewriter)
        {
            if (part is { Op: Op.Ref, Args: [] } && inlinedParameters.TryGetValue(part.Symbol, out var value))
            {
                ParametersOutsideCounts.Add(part.Symbol.Name);
                return value.Body;
            }

            return rewriter.RewriteChildren(part);
        }

        return new Rewriter(InlineScalar).Rewrite(expression);
    }

    private Expr InlinePart(Expr part, Rewriter rewriter, Span span, string what)
    {
        if (part.Let is { } let)
            return rewriter.Rewrite(let.At(part.Args));
        if (part is not { Op: Op.Ref, Symbol.Kind: SymbolKind.Parameter })
            return rewriter.RewriteChildren(part);

        if (what != CountName)
            ParametersOutsideCounts.Add(part.Symbol.Name);
        if (InlinedValueOf(part.Symbol, span, what) is not { } value)
            return Binder.Invalid;
        return value.At(Array.ConvertAll(part.Args, rewriter.Rewrite));
    }

    private Definition? InlinedValueOf(Symbol parameter, Span span, string what)
    {
        if (inlinedParameters.TryGetValue(parameter, out var cached))
            return cached;
        if (binder.Names.Find(parameter.Name) is not { } entry)
            return null;

        CompileTimeParameters.Add(parameter.Name);
        var value = binder.Cycles.Run(entry, BindingSteps.Inlining, () => InlineDeclaredValue(entry, span, what));
        if (value is not null)
            inlinedParameters[parameter] = value;
        return value;
    }

    private Definition? InlineDeclaredValue(NameEntry parameter, Span span, string what)
    {
        if (binder.Declarations.ValueOf(parameter) is not { } value)
            return null;

        return value with
        {
            Body = Inline(span, value.Body, what),
        };
    }
}
