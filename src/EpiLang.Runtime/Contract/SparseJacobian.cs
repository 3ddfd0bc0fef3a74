namespace EpiLang.Runtime.Contract;

/// <summary>
/// A sparse matrix of partial derivatives, as (row, column, value) triplets. Triplets at the same place add up.
/// </summary>
/// <remarks>
/// The first rows and columns stand for the states, and the rest for the elements of lets, in order of dependence.
/// A sum over all strata then takes one row and one column, where substituting it would fill the whole matrix.
/// </remarks>
/// <param name="Size">The number of states and elements of lets together.</param>
/// <param name="Rows">The row of each triplet, or -1 where a guard leaves the triplet out.</param>
/// <param name="Columns">The column of each triplet.</param>
/// <param name="Values">Computes the value of each triplet.</param>
internal sealed record SparseJacobian(int Size, int[] Rows, int[] Columns, Lazy<Routine> Values);
