using EpiLang.Compiler.Frontend.Syntax;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The groups of declarations that statements accept as their targets.</summary>
internal static class DeclarationKinds
{
    /// <summary>What a flow or a move can change.</summary>
    public static readonly DeclarationKind[] States = [DeclarationKind.Compartment, DeclarationKind.State];

    /// <summary>What has an initial value, and so can be assigned or estimated.</summary>
    public static readonly DeclarationKind[] Assignable =
    [
        DeclarationKind.Parameter,
        DeclarationKind.Compartment,
        DeclarationKind.State,
    ];
}
