namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// Expressions for a lower and an upper bound. For a condition, Low says whether it holds throughout, and High whether
/// it may hold anywhere.
/// </summary>
internal sealed record ExprInterval(Expr Low, Expr High)
{
    public bool IsPoint => Low == High;

    public static ExprInterval Point(Expr value) => new(value, value);
}
