using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>What an 'observe' statement needs from a table, and what it makes of it.</summary>
/// <param name="Family">The name of its column, and its strata.</param>
/// <param name="Likelihood">The distribution of the data.</param>
internal sealed record ObservedQuantity(Family Family, Likelihood Likelihood)
{
    /// <summary>Whether the column is a running total, whose rises are observed.</summary>
    public required bool IsRunningTotal { get; init; }

    /// <summary>The other columns that it reads from each row.</summary>
    public required IReadOnlyList<OtherColumn> OtherColumns { get; init; }

    /// <summary>Whether it reads incidence(F), which counts over the span of each datum.</summary>
    public required bool ReadsSpan { get; init; }

    /// <summary>Whether it reads 'gap', the time since the row before.</summary>
    public required bool ReadsGap { get; init; }

    /// <summary>The windows of its other incidences, such as the 7 of incidence(F, 7).</summary>
    public required IReadOnlyList<double> Windows { get; init; }

    public required bool ReadsCumulative { get; init; }

    /// <summary>
    /// Whether it reads an incidence and no state, so that nothing is expected before the model starts.
    /// </summary>
    public required bool ReadsOnlyIncidence { get; init; }

    public string Name => Family.Name;

    /// <summary>Whether the data are new events, compared with nothing else in their row.</summary>
    public bool IsPlainIncidence => ReadsOnlyIncidence && !IsRunningTotal && OtherColumns.Count == 0;

    public bool NeedsRowBefore => IsRunningTotal || ReadsGap || OtherColumns.Any(column => column.IsRunningTotal);
}

/// <summary>A column that an observation reads beside its own, such as the number tested.</summary>
internal sealed record OtherColumn(string Name, bool IsRunningTotal);
