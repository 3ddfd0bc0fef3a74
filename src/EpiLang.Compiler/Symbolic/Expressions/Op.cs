namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The operation at the root of an <see cref="Expr"/>. The order matters: it sorts the parts of an expression, and
/// the conditions come last, with the comparisons last among them.
/// </summary>
internal enum Op
{
    Number,

    /// <summary>An element of a symbol. The arguments are its indices.</summary>
    Ref,

    /// <summary>The arguments are the base and the exponent.</summary>
    Pow,

    /// <summary><see cref="Expr.Number"/> times the arguments. A divisor is a power with a negative exponent.</summary>
    Mul,

    /// <summary><see cref="Expr.Number"/> plus the arguments.</summary>
    Add,

    /// <summary><see cref="Expr.Function"/> applied to the arguments.</summary>
    Call,

    /// <summary>The sum of the one argument over the index <see cref="Expr.Symbol"/>.</summary>
    Sum,

    /// <summary>The arguments are the condition, the value where it holds, and the value elsewhere.</summary>
    If,

    /// <summary>With no arguments, this is the constant true.</summary>
    And,

    /// <summary>With no arguments, this is the constant false.</summary>
    Or,
    Not,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}
