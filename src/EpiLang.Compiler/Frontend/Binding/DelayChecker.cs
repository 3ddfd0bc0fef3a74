using EpiLang.Compiler.Frontend.Syntax;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Recognises the ways in which papers and other languages ask for an earlier value. The usual advice on a misplaced
/// bracket would turn such a model into another one that runs.
/// </summary>
internal static class DelayChecker
{
    private static readonly string[] DelayFunctions = ["delay", "lag", "lagvalue"];

    /// <summary>Reports I(t - 2) or delay(I, 2), and returns whether the call is one of these.</summary>
    public static bool TryReport(CallNode call, Binder binder)
    {
        string name = call.Function.Name;
        if (binder.Names.Contains(name))
            return TryReport(call, name, call.Arguments, binder);
        if (!DelayFunctions.Contains(name, StringComparer.OrdinalIgnoreCase))
            return false;

        binder.Reporter.Delay(call.Span, mayBeFormulaOfTime: false);
        return true;
    }

    /// <summary>Reports I[t - 2] or I[child, t - 2], and returns whether the element is one of these.</summary>
    public static bool TryReport(NameNode element, Binder binder) =>
        TryReport(element, element.Name, element.Subscripts ?? [], binder);

    private static bool TryReport(Node node, string name, Node[] arguments, Binder binder)
    {
        // A parameter has no earlier value, so k(t - 2) is a product that lacks its sign.
        var kind = binder.Names.Find(name)?.Kind;
        if (kind is null or DeclarationKind.Parameter or DeclarationKind.Dimension || !arguments.Any(IsShiftedTime))
            return false;

        binder.Reporter.Delay(node.Span, mayBeFormulaOfTime: kind is DeclarationKind.Let or DeclarationKind.Output);
        return true;
    }

    private static bool IsShiftedTime(Node node) =>
        node
            is ChainNode
            {
                Operands: [NameNode { IsTime: true }, ..],
                Operators: [Operator.Minus or Operator.Plus, ..],
            };
}
