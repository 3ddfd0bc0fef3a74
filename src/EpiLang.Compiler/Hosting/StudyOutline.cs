using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Compiler.Hosting;

/// <summary>A name that a sweep varies, under the heading of its column.</summary>
internal sealed record AxisOutline(string Heading, IReadOnlyList<double> Values);

/// <summary>
/// The settings and the runs of a study, with every default filled in.
/// A point is a scenario with a value on each axis of the sweep, and each point has the same number of runs.
/// </summary>
internal sealed class StudyOutline(Study study)
{
    private readonly RunSettings settings = study.Settings;

    public Method Method => settings.Method;

    public Table Table => settings.Table;

    public bool HasRowAtEachJump => settings.EveryEvent;

    public double From => settings.From;

    public double To => settings.To;

    /// <summary>The step, if the method has a fixed one.</summary>
    public double? Dt => Method.HasFixedStep ? settings.Dt : null;

    /// <summary>The relative tolerance, if the method is adaptive.</summary>
    public double? Rtol => Method.IsAdaptive ? settings.Rtol : null;

    /// <summary>The seed, if the method is stochastic.</summary>
    public ulong? Seed => IsStochastic ? settings.Seed : null;

    public bool IsStochastic => Method.IsStochastic;

    /// <summary>Whether the method gives the solution between its steps as accurately as at their ends.</summary>
    public bool HasDenseOutput => Method.IsAdaptive || Method == Method.Gillespie;

    /// <summary>The date of t = 0.</summary>
    public DateOnly? Origin => settings.Origin;

    /// <summary>The scenarios that are compared.</summary>
    public IReadOnlyList<string> Scenarios => study.Scenarios;

    /// <summary>The scenario of a study that compares none.</summary>
    public string? OnlyScenario => study.OnlyScenario;

    public IReadOnlyList<AxisOutline> Axes =>
        [.. study.Axes.Select(axis => new AxisOutline(axis.Heading, axis.Values))];

    /// <summary>Whether the runs of a point take different parameters, from the draws of a fit.</summary>
    public bool HasParameterDraws => study.Draws.Count > 1;

    public long PointCount => study.PointCount;

    public long RunsPerPoint => study.RunsPerPoint;

    public long RunCount => study.RunCount;

    /// <summary>
    /// Whether a column of the study's own table holds measured numbers, rather than labels, dates or counts.
    /// </summary>
    public bool HoldsNumbers(string column) =>
        study.Schema.Columns.First(each => each.Name == column).Kind == ColumnKind.Number;

    /// <summary>What sets a point apart, such as "strict" and "beta = 0.3".</summary>
    public List<string> DescribePoint(long point, int digits) => study.DescribePoint(point, digits);
}
