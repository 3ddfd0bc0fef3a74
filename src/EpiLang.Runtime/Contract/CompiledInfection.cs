namespace EpiLang.Runtime.Contract;

/// <summary>The flows, linearised in the infected states, from which the next-generation matrix is built.</summary>
/// <param name="IsInfected">For each element of the state, whether it counts as infected.</param>
/// <param name="Rates">
/// Each flow's rate per infected person. Flow k has the row <see cref="SparseJacobian.Size"/> + k, after the rows of
/// the lets that the rates read.
/// </param>
internal sealed record CompiledInfection(bool[] IsInfected, SparseJacobian Rates);
