namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>R0, with what an analysis can say about it.</summary>
/// <param name="Value">The number.</param>
/// <param name="Formula">It is null unless a short formula was found that gives this number.</param>
/// <param name="Matrices">F and V. They are null unless they were found as formulas.</param>
/// <param name="Elasticities">The largest comes first.</param>
internal sealed record R0Findings(
    double Value,
    R0Formula? Formula,
    NextGenerationFormulas? Matrices,
    IReadOnlyList<Elasticity> Elasticities
);
