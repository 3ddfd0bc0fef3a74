using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The state at which R0 is taken.</summary>
/// <param name="State">The value of each state.</param>
/// <param name="Formulas">A formula for each state, if they were found.</param>
/// <param name="IsEquilibrium">Only a state that 'disease_free' lines give can fail to be one.</param>
internal sealed record DiseaseFreeState(double[] State, Expr[]? Formulas, bool IsEquilibrium);
