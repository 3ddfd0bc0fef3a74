using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>The columns of a result that come from one expression, one for each combination of its indices.</summary>
/// <param name="Names">The name and the dimensions from which the headings are made.</param>
/// <param name="Indices">The indices that the columns run over.</param>
/// <param name="Value">The value of a column, in terms of the indices.</param>
/// <param name="Incidence">An incidence that the value reads, and which the model itself may not have.</param>
internal sealed record ColumnFamily(Family Names, Symbol[] Indices, Expr Value, WindowedIncidence? Incidence = null);
