using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Simulations;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>A name that a sweep varies, under the heading of its column.</summary>
internal sealed record SweepAxis(string Heading, IReadOnlyList<double> Values);

/// <summary>A compiled model with the places, in its given values, of what the study sets.</summary>
/// <param name="Model">The model.</param>
/// <param name="Set">What is the same in every run.</param>
/// <param name="AxisPositions">For each axis.</param>
/// <param name="DrawPositions">For each column of the draws.</param>
internal sealed record ModelVariant(
    CompiledModel Model,
    IReadOnlyList<Override> Set,
    int[][] AxisPositions,
    int[][] DrawPositions
);

/// <summary>A list of runs: for each scenario, each point of the grid (the last axis fastest), so many runs.</summary>
internal sealed class Study
{
    public required RunSettings Settings { get; init; }

    /// <summary>The variant of the first run.</summary>
    public required ModelVariant FirstVariant { get; init; }

    /// <summary>Null unless the scenario or the axes change the model's size.</summary>
    public Func<string?, double[], ModelVariant>? Reshape { get; init; }

    public IReadOnlyList<string> Scenarios { get; init; } = [];

    /// <summary>The scenario of a study that compares none, and so has no column for it.</summary>
    public string? OnlyScenario { get; init; }

    public IReadOnlyList<SweepAxis> Axes { get; init; } = [];

    /// <summary>Rows of parameter values; run k takes row k, starting again after the last.</summary>
    public IReadOnlyList<double[]> Draws { get; init; } = [];

    public long RunsPerPoint { get; init; } = 1;

    public bool NumbersRuns { get; init; }

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    public long PointCount =>
        Axes.Aggregate((long)Math.Max(1, Scenarios.Count), (count, axis) => count * axis.Values.Count);

    public long RunCount => PointCount * RunsPerPoint;

    /// <summary>The columns that tell the runs apart.</summary>
    public int KeyCount => (Scenarios.Count > 0 ? 1 : 0) + Axes.Count + (NumbersRuns ? 1 : 0);

    public long RowsPerRun => new RowTimes(Settings).Count;

    /// <summary>The columns that the runs give. A stats table is made from these.</summary>
    public Schema RunSchema => field ??= BuildSchema();

    public Schema Schema => Settings.Table == Table.Stats ? StatsSink.SchemaOf(RunSchema) : RunSchema;

    /// <summary>The sink for the runs' rows that gives the study's table to the target.</summary>
    public ITableSink Feeding(ITableSink target) =>
        Settings.Table == Table.Stats ? new StatsSink(RunSchema, RowsPerRun, RunsPerPoint, target) : target;

    public ModelVariant VariantOf(long run)
    {
        if (Reshape is null)
            return FirstVariant;
        var keys = new double[KeyCount];
        return Reshape(Locate(run, keys), keys.AsSpan(Scenarios.Count > 0 ? 1 : 0, Axes.Count).ToArray());
    }

    /// <summary>Fills in a run's setup, and the cells that begin its rows.</summary>
    public void Describe(long run, ModelVariant variant, RunSetup setup, Span<double> keys)
    {
        (setup.Scenario, setup.RunNumber) = (Locate(run, keys), run % RunsPerPoint + 1);
        setup.Overrides.Clear();
        if (Draws.Count > 0)
            Give(setup, variant.DrawPositions, Draws[(int)((setup.RunNumber - 1) % Draws.Count)]);
        setup.OverridesBeforeScenario = setup.Overrides.Count;
        for (int k = 0; k < variant.Set.Count; k++)
            setup.Overrides.Add(variant.Set[k]);
        Give(setup, variant.AxisPositions, keys[(Scenarios.Count > 0 ? 1 : 0)..]);
    }

    public RunSetup SetupOf(long run)
    {
        var setup = new RunSetup();
        Describe(run, VariantOf(run), setup, new double[KeyCount]);
        return setup;
    }

    public string Name(long run, int digits = 12)
    {
        var keys = new double[KeyCount];
        Locate(run, keys);
        return string.Join(
            ", ",
            keys.Select(
                (value, c) =>
                    RunSchema.Columns[c] switch
                    {
                        { Kind: ColumnKind.Label } => $"scenario {Scenarios[(int)value]}",
                        { Kind: ColumnKind.Integer } => $"run {(long)value}",
                        var column => $"{column.Name} = {Wording.Number(value, digits)}",
                    }
            )
        );
    }

    private static void Give(RunSetup setup, int[][] positions, ReadOnlySpan<double> values)
    {
        for (int name = 0; name < positions.Length; name++)
            setup.Overrides.Add(new(positions[name], values[name]));
    }

    private string? Locate(long run, Span<double> keys)
    {
        int key = KeyCount;
        if (NumbersRuns)
            keys[--key] = run % RunsPerPoint + 1;
        long point = run / RunsPerPoint;
        for (int axis = Axes.Count - 1; axis >= 0; axis--)
        {
            (point, long index) = Math.DivRem(point, Axes[axis].Values.Count);
            keys[--key] = Axes[axis].Values[(int)index];
        }
        if (Scenarios.Count == 0)
            return OnlyScenario;
        keys[0] = point;
        return Scenarios[(int)point];
    }

    private Schema BuildSchema()
    {
        var columns = new List<Column>();
        if (Scenarios.Count > 0)
            columns.Add(new("scenario", ColumnKind.Label));
        columns.AddRange(Axes.Select(axis => new Column(axis.Heading)));
        if (NumbersRuns)
            columns.Add(new("run", ColumnKind.Integer));
        bool peaks = Settings.Table == Table.Peaks;
        if (!peaks)
            columns.Add(new("t"));
        if (!peaks && Settings.Origin is not null)
            columns.Add(new("date", ColumnKind.Date));
        int firstQuantity = columns.Count;
        foreach (string name in FirstVariant.Model.Columns.Names.Names)
            columns.AddRange(peaks ? [new($"peak({name})"), new($"peak_time({name})")] : [new(name)]);
        return new Schema(columns, firstQuantity, Scenarios, Settings.Origin).Checked();
    }
}
