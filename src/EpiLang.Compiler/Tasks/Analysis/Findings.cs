namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>All that an analysis found. What does not apply to the model is null, and the notes say why.</summary>
internal sealed record Findings
{
    public required FrozenModel Model { get; init; }

    public required Conservation Conservation { get; init; }

    public required DiseaseFreeState? DiseaseFree { get; init; }

    public required R0Findings? R0 { get; init; }

    public required string? WhyNoR0 { get; init; }

    /// <summary>Why the rule "an epidemic above 1, and none below" could mislead for this model.</summary>
    public required IReadOnlyList<string> R0Cautions { get; init; }

    public required double? HerdImmunityThreshold { get; init; }

    public required IReadOnlyList<SteadyState> Equilibria { get; init; }

    public required FinalSize? FinalSize { get; init; }

    public required LyapunovCheck? Lyapunov { get; init; }

    /// <summary>They include <see cref="WhyNoR0"/> and <see cref="R0Cautions"/>.</summary>
    public required IReadOnlyList<string> Notes { get; init; }
}
