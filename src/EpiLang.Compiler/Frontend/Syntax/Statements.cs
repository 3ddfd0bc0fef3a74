using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Syntax;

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

/// <param name="Statements">Those that parsed.</param>
/// <param name="DoubtfulNames">The names in statements that did not, which may have been declared there.</param>
internal sealed record ParsedFile(IReadOnlyList<Statement> Statements, IReadOnlySet<string> DoubtfulNames);

internal abstract record Statement(Span Span);

internal sealed record HeaderStatement(Span Span, string? Name, string? Description) : Statement(Span);

/// <summary>One declared name. An equation declares its derivative, with the primes in the name.</summary>
internal record Declaration(Span Span, DeclarationKind Kind, NameNode Target, Node? Value, string? Description)
    : Statement(Span);

internal sealed record DimensionDeclaration(Span Span, NameNode Target, Node First, Node? Last)
    : Declaration(Span, DeclarationKind.Dimension, Target, First, null);

/// <summary>A flow without a name has an empty one.</summary>
internal sealed record FlowDeclaration(
    Span Span,
    NameNode Target,
    FlowTerm[] Sources,
    FlowTerm[] Targets,
    Node Rate,
    string? Description
) : Declaration(Span, DeclarationKind.Flow, Target, Rate, Description);

internal sealed record FlowTerm(Node? Count, NameNode Name);

internal sealed record InfectedStatement(Span Span, NameNode Name) : Statement(Span);

internal sealed record DiseaseFreeStatement(Span Span, Assignment Assignment) : Statement(Span);

internal sealed record SettingStatement(Span Span, Assignment Assignment) : Statement(Span);

internal sealed record ScenarioStatement(Span Span, NameNode Name, string? Description, EventAction[] Actions)
    : Statement(Span);

/// <summary>The terms are the time; the first time, the period and the last time; or the condition.</summary>
internal sealed record EventStatement(Span Span, Trigger Trigger, Node?[] Terms, EventAction[] Actions)
    : Statement(Span);

internal sealed record EstimateStatement(Span Span, NameNode Name, CallNode? Prior, Node? Lower, Node? Upper)
    : Statement(Span);

internal sealed record ObserveStatement(Span Span, NameNode Column, CallNode Distribution) : Statement(Span);

internal abstract record EventAction(Span Span);

internal sealed record Assignment(Span Span, NameNode Target, Node Value) : EventAction(Span);

internal sealed record Move(Span Span, Node Amount, NameNode From, NameNode To) : EventAction(Span);
