namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The order of terms and factors in the normal form. It follows the textbooks, as in beta*S*I: parameters by name,
/// then lets and states in the order of their declarations, then the rest.
/// </summary>
internal static class ExprOrder
{
    public static int Compare(Expr a, Expr b)
    {
        if (a == b)
            return 0;
        if (a.IsTimeInvariant != b.IsTimeInvariant)
            return a.IsTimeInvariant ? -1 : 1;
        if (a.Op == Op.Pow || b.Op == Op.Pow)
            return ComparePowers(a, b);
        if (a.Op != b.Op)
            return a.Op - b.Op;

        // The operations are the same, so either both have a symbol or neither has, and so for functions.
        if (a.SymbolOrNull != b.SymbolOrNull)
            return CompareSymbols(a.Symbol, b.Symbol);
        if (a.FunctionOrNull != b.FunctionOrNull)
            return a.Function.Serial.CompareTo(b.Function.Serial);
        return CompareOperands(a, b);
    }

    // A power sorts by its base, so that S^2 stands where S would.
    private static int ComparePowers(Expr a, Expr b)
    {
        int byBase = Compare(a.Base, b.Base);
        return byBase != 0 ? byBase : Compare(a.Exponent, b.Exponent);
    }

    private static int CompareSymbols(Symbol a, Symbol b)
    {
        if (a.Kind != b.Kind)
            return a.Kind - b.Kind;

        if (a.Kind == SymbolKind.Parameter)
        {
            int byName = string.Compare(a.Name, b.Name, StringComparison.OrdinalIgnoreCase);
            if (byName != 0)
                return byName;
        }
        return a.Serial.CompareTo(b.Serial);
    }

    private static int CompareOperands(Expr a, Expr b)
    {
        int commonLength = Math.Min(a.Args.Length, b.Args.Length);
        for (int i = 0; i < commonLength; i++)
        {
            if (a.Args[i] != b.Args[i])
                return Compare(a.Args[i], b.Args[i]);
        }

        int byLength = a.Args.Length - b.Args.Length;
        return byLength != 0 ? byLength : a.Number.CompareTo(b.Number);
    }
}
