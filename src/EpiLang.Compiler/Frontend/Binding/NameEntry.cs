using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>A declaration in the <see cref="NameTable"/>, with the parts of it that are bound so far.</summary>
internal sealed class NameEntry(Declaration declaration)
{
    public Declaration Declaration => declaration;

    /// <summary>The declared name, which is empty for an unnamed flow.</summary>
    public string Name => declaration.Target.Name;

    /// <summary>The name for messages and symbols. An unnamed flow goes by its arrow, as in "I -> R".</summary>
    public string DisplayName => Name.Length == 0 && declaration is FlowDeclaration flow ? ArrowText(flow) : Name;

    public DeclarationKind Kind => declaration.Kind;

    public string KindName => Kind.ToString().ToLowerInvariant();

    public Span Span => declaration.Target.Span;

    public bool IsState => Kind is DeclarationKind.Compartment or DeclarationKind.State;

    public bool IsUsed { get; set; }

    /// <summary>Whether a mistake in the declaration has been reported, so that its uses report nothing more.</summary>
    public bool HasError { get; set; }

    public BindingSteps StepsInProgress { get; set; }

    /// <summary>For a dimension, the strata that it declares.</summary>
    public Dimension? Dimension { get; set; }

    /// <summary>For a family, the dimensions in its brackets.</summary>
    public Dimension[]? Shape { get; set; }

    public Symbol? Symbol { get; set; }

    /// <summary>The value over all strata, which is 0 wherever a 'where' clause fails.</summary>
    public Definition? Value { get; set; }

    /// <summary>The same value in the form that a flow needs.</summary>
    public ScopedValue? ScopedValue { get; set; }

    /// <summary>For a flow, the state that holds its running total.</summary>
    public Symbol? Total { get; set; }

    private static string ArrowText(FlowDeclaration flow) =>
        $"{SideText(flow.Sources)} -> {SideText(flow.Targets)}".Trim();

    private static string SideText(FlowTerm[] terms) => string.Join(" + ", terms.Select(TermText));

    private static string TermText(FlowTerm term) =>
        term.Count is NumberNode count ? $"{count.Digits} {term.Name.Name}" : term.Name.Name;
}

/// <summary>
/// A value that holds only where the guard of its scope does. The conditions on the indices stay in that guard, so
/// that loops can skip the other strata instead of computing a 0 for each.
/// </summary>
internal sealed record ScopedValue(Scope Scope, Expr Value);
