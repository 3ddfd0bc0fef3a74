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

    /// <summary>The symbol by which the arguments read each of those columns.</summary>
    public IReadOnlyList<Symbol> ColumnSymbols { get; init; } = [];

    /// <summary>The symbol of 'gap', if the arguments read it as a number.</summary>
    public Symbol? Gap { get; init; }

    /// <summary>The symbols whose values come from each row of the data.</summary>
    public IEnumerable<Symbol> DataInputs => Gap is null ? ColumnSymbols : ColumnSymbols.Append(Gap);
}

/// <summary>A column that an observation reads: column("tested"), or its rise, diff(column("tested")).</summary>
internal sealed record DataColumn(string Name, bool IsRunningTotal);
