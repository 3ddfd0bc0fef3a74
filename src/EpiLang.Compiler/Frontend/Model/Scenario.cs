namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A named set of overrides for parameters and starting values.</summary>
/// <param name="Name">The name that options refer to.</param>
/// <param name="Description">The text written after the name, if any.</param>
/// <param name="Assignments">The overrides that apply when a run starts.</param>
/// <param name="CompileTimeValues">
/// The overrides of compile-time parameters, for which the model is checked again.
/// </param>
internal sealed record Scenario(
    string Name,
    string? Description,
    IReadOnlyList<AssignAction> Assignments,
    IReadOnlyDictionary<string, double> CompileTimeValues
)
{
    /// <summary>The parameters from which the compile-time values were computed, as m is in "n = 2 * m".</summary>
    public IReadOnlyList<string> CompileTimeInputs { get; init; } = [];
}
