using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>An 'observe' statement: the distribution of the data in the named column, for each stratum.</summary>
internal sealed record Observation(string Name, Symbol[] Indices, Likelihood Likelihood, Expr[] Arguments, Place Place)
{
    /// <summary>Whether the column is a running total whose rises are observed, as in diff(cases).</summary>
    public bool IsRunningTotal { get; init; }

    /// <summary>The other columns of the data that the arguments read, each once.</summary>
    public IReadOnlyList<DataColumn> Columns { get; init; } = [];
}

/// <summary>A column that an observation reads: column("tested"), or its rise, diff(column("tested")).</summary>
internal sealed record DataColumn(string Name, bool IsRunningTotal);
