using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>One change that an event makes. All the actions of an event read the values from before it.</summary>
internal abstract record ModelAction
{
    public abstract Symbol[] ChangedSymbols { get; }
}

/// <summary>Sets some elements of a parameter or a state. The value may use the target's indices.</summary>
internal sealed record AssignAction(Selection Target, Expr Value) : ModelAction
{
    public override Symbol[] ChangedSymbols => [Target.Symbol];
}

/// <summary>
/// Moves an amount between two states. The source's indices and guard hold for the amount and the destination too.
/// </summary>
internal sealed record MoveAction(Selection From, Expr To, Expr Amount) : ModelAction
{
    public override Symbol[] ChangedSymbols => [From.Symbol, To.Symbol];
}
