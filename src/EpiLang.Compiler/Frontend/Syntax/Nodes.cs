using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>The operators of chains and unary nodes. A power has a node of its own.</summary>
internal enum Operator
{
    Plus,
    Minus,
    Times,
    Divide,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
}

/// <summary>An expression as it is written, before its names are looked up.</summary>
internal abstract record Node(Span Span);

/// <summary>A number, kept as text so that the binder can read it as an exact fraction.</summary>
internal sealed record NumberNode(Span Span, string Digits) : Node(Span);

/// <summary>A date such as 2020-03-01.</summary>
internal sealed record DateNode(Span Span, DateOnly Date) : Node(Span);

/// <summary>A string, without its quotation marks.</summary>
internal sealed record TextNode(Span Span, string Text) : Node(Span);

/// <summary>A name such as S'[a]. The primes are part of Name, and Subscripts is null without brackets.</summary>
internal sealed record NameNode(Span Span, string Name, Node[]? Subscripts = null) : Node(Span)
{
    /// <summary>Whether the name is written in backticks.</summary>
    public bool IsQuoted { get; init; }

    /// <summary>Whether this is the time. In backticks, t is a name like any other.</summary>
    public bool IsTime => Name == "t" && !IsQuoted;
}

/// <summary>A call of a function, a distribution or a special form such as sum.</summary>
internal sealed record CallNode(Span Span, NameNode Function, Node[] Arguments) : Node(Span);

/// <summary>
/// Operands joined by operators of equal precedence, as in a + b - c. Operator i stands between operands i and i + 1.
/// The node is flat so that a long sum does not make a deep tree.
/// </summary>
internal sealed record ChainNode(Span Span, Node[] Operands, IReadOnlyList<Operator> Operators) : Node(Span);

/// <summary>A sign or a "not" before an operand.</summary>
internal sealed record UnaryNode(Span Span, Operator Operator, Node Operand) : Node(Span);

/// <summary>A power, written with ^ or **.</summary>
internal sealed record PowerNode(Span Span, Node Base, Node Exponent) : Node(Span);

/// <summary>A choice, written "if condition then a else b".</summary>
internal sealed record IfNode(Span Span, Node Condition, Node Then, Node Else) : Node(Span);

/// <summary>A list in square brackets, such as [child, adult].</summary>
internal sealed record ListNode(Span Span, Node[] Items) : Node(Span);

/// <summary>An argument that introduces an index, as in "a in age where a > 1".</summary>
internal sealed record IndexBindingNode(Span Span, NameNode Index, NameNode Dimension, Node? Guard) : Node(Span);

/// <summary>An argument written "key: value", such as a point of steps or ramp.</summary>
internal sealed record KeyValueNode(Span Span, Node Key, Node Value) : Node(Span);

/// <summary>Stands in for a part whose mistake has already been reported.</summary>
internal sealed record InvalidNode(Span Span) : Node(Span);
