using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>What a <see cref="Declaration"/> declares.</summary>
internal enum DeclarationKind
{
    Parameter,
    Compartment,
    State,
    Let,
    Output,
    Flow,
    Equation,
    Dimension,
}

/// <summary>A statement as it is written. One that lists several items becomes a record for each item.</summary>
internal abstract record Statement(Span Span);

/// <summary>The "model" line.</summary>
internal sealed record HeaderStatement(Span Span, string? Name, string? Description) : Statement(Span);

/// <summary>One declared name. An equation declares a derivative, whose name includes the primes.</summary>
internal record Declaration(Span Span, DeclarationKind Kind, NameNode Target, Node? Value, string? Description)
    : Statement(Span);

/// <summary>A dimension. With Last it is the range First..Last; without it, First is the whole value.</summary>
internal sealed record DimensionDeclaration(Span Span, NameNode Target, Node First, Node? Last)
    : Declaration(Span, DeclarationKind.Dimension, Target, First, Description: null);

/// <summary>
/// A flow. Target is the flow's own name, which is empty if none is written; Sources and Targets are the two sides of
/// its arrow.
/// </summary>
internal sealed record FlowDeclaration(
    Span Span,
    NameNode Target,
    FlowTerm[] Sources,
    FlowTerm[] Targets,
    Node Rate,
    string? Description
) : Declaration(Span, DeclarationKind.Flow, Target, Rate, Description);

/// <summary>One term on a side of a flow, such as "2 X". Count is null if none is written.</summary>
internal sealed record FlowTerm(Node? Count, NameNode Name);

/// <summary>One name of an "infected" line.</summary>
internal sealed record InfectedStatement(Span Span, NameNode Name) : Statement(Span);

/// <summary>One value of a "disease_free" line.</summary>
internal sealed record DiseaseFreeStatement(Span Span, Assignment Assignment) : Statement(Span);

/// <summary>One setting of a "simulate" line.</summary>
internal sealed record SettingStatement(Span Span, Assignment Assignment) : Statement(Span);

/// <summary>A named set of changes to the model.</summary>
internal sealed record ScenarioStatement(Span Span, NameNode Name, string? Description, EventAction[] Actions)
    : Statement(Span);

/// <summary>
/// An event, whose span covers the trigger but not the actions. Its terms depend on the trigger: [time] for "at",
/// [first, period, last] for "every", where first and last may be null, and [condition] for "when".
/// </summary>
internal sealed record EventStatement(Span Span, Trigger Trigger, Node?[] Terms, EventAction[] Actions)
    : Statement(Span);

/// <summary>One unknown of an "estimate" line, with its prior and bounds if they are written.</summary>
internal sealed record EstimateStatement(Span Span, NameNode Name, CallNode? Prior, Node? Lower, Node? Upper)
    : Statement(Span);

/// <summary>An "observe" line, which says how a column of data is distributed.</summary>
internal sealed record ObserveStatement(Span Span, NameNode Column, CallNode Distribution) : Statement(Span)
{
    /// <summary>The function around the column, as in diff(cases), if there is one.</summary>
    public NameNode? Function { get; init; }
}

/// <summary>One thing that an event or a scenario does.</summary>
internal abstract record EventAction(Span Span);

/// <summary>The action or setting "target = value".</summary>
internal sealed record Assignment(Span Span, NameNode Target, Node Value) : EventAction(Span);

/// <summary>The action "move amount from S to V".</summary>
internal sealed record Move(Span Span, Node Amount, NameNode From, NameNode To) : EventAction(Span);
