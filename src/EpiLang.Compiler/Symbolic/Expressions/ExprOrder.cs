namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>The order of terms and factors, as a textbook has them: parameters by name, then lets and states as declared, then the rest.</summary>
internal static class ExprOrder
{
    public static int Compare(Expr a, Expr b)
    {
        if (a == b)
            return 0;
        if (a.IsTimeInvariant != b.IsTimeInvariant)
            return a.IsTimeInvariant ? -1 : 1;
        if (a.Op == Op.Pow || b.Op == Op.Pow)
            return Compare(a.Base, b.Base) is not 0 and var bases ? bases : Compare(a.Exponent, b.Exponent);
        if (a.Op != b.Op)
            return a.Op - b.Op;
        if (a.SymbolOrNull is { } left && b.SymbolOrNull is { } right && left != right)
            return Compare(left, right);
        if (a.FunctionOrNull is { } f && b.FunctionOrNull is { } g && f != g)
            return f.Serial.CompareTo(g.Serial);
        for (int i = 0; i < a.Args.Length && i < b.Args.Length; i++)
        {
            if (a.Args[i] != b.Args[i])
                return Compare(a.Args[i], b.Args[i]);
        }
        return a.Args.Length != b.Args.Length ? a.Args.Length - b.Args.Length : a.Number.CompareTo(b.Number);
    }

    private static int Compare(Symbol a, Symbol b)
    {
        if (a.Kind != b.Kind)
            return a.Kind - b.Kind;
        int byName =
            a.Kind == SymbolKind.Parameter ? string.Compare(a.Name, b.Name, StringComparison.OrdinalIgnoreCase) : 0;
        return byName != 0 ? byName : a.Serial.CompareTo(b.Serial);
    }
}
