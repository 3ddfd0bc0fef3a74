using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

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

internal abstract record Node(Span Span);

internal sealed record NumberNode(Span Span, string Digits) : Node(Span);

internal sealed record DateNode(Span Span, DateOnly Date) : Node(Span);

internal sealed record TextNode(Span Span, string Text) : Node(Span);

/// <summary>A name with its primes, and its subscripts if it has brackets.</summary>
internal sealed record NameNode(Span Span, string Name, Node[]? Subscripts = null) : Node(Span)
{
    public bool IsQuoted { get; init; }

    /// <summary>In backticks, t is a name like any other.</summary>
    public bool IsTime => Name == "t" && !IsQuoted;
}

internal sealed record CallNode(Span Span, NameNode Function, Node[] Arguments) : Node(Span);

/// <summary>Operands joined by operators of one rank. Operator i stands before operand i + 1.</summary>
internal sealed record ChainNode(Span Span, Node[] Operands, IReadOnlyList<Operator> Operators) : Node(Span);

internal sealed record UnaryNode(Span Span, Operator Operator, Node Operand) : Node(Span);

internal sealed record PowerNode(Span Span, Node Base, Node Exponent) : Node(Span);

internal sealed record IfNode(Span Span, Node Condition, Node Then, Node Else) : Node(Span);

internal sealed record ListNode(Span Span, Node[] Items) : Node(Span);

/// <summary>"a in age where ...".</summary>
internal sealed record BinderNode(Span Span, NameNode Index, NameNode Dimension, Node? Guard) : Node(Span);

/// <summary>"key: value".</summary>
internal sealed record PointNode(Span Span, Node Key, Node Value) : Node(Span);

/// <summary>What stands where a mistake was already reported.</summary>
internal sealed record InvalidNode(Span Span) : Node(Span);
