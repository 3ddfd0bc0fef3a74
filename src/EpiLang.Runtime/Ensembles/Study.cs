using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Simulations;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>A name that a sweep varies, under the heading of its column.</summary>
internal sealed record SweepAxis(string Heading, IReadOnlyList<double> Values);

/// <summary>A compiled model, with the positions among its overrides of what the study sets.</summary>
/// <param name="Model">The compiled model.</param>
/// <param name="Set">The overrides that every run has.</param>
/// <param name="AxisPositions">For each axis of the sweep, the positions that take its value.</param>
/// <param name="DrawPositions">The same for each column of the draws.</param>
internal sealed record ModelVariant(
    CompiledModel Model,
    IReadOnlyList<Override> Set,
    int[][] AxisPositions,
    int[][] DrawPositions
);

/// <summary>
/// The runs that one request makes, numbered from 0. A point is a scenario with a value on each axis of the sweep,
/// the last axis changing fastest, and each point has the same number of runs.
/// The keys of a run are the cells that begin its rows: its scenario, its axes' values and its number at its point.
/// </summary>
internal sealed class Study
{
    public required RunSettings Settings { get; init; }

    /// <summary>
    /// The variant of the first run, and of all the others unless there is a <see cref="FindVariant"/>.
    /// </summary>
    public required ModelVariant FirstVariant { get; init; }

    /// <summary>Gives the variant for a scenario and the axes' values, where these change the model's shape.</summary>
    public Func<string?, double[], ModelVariant>? FindVariant { get; init; }

    /// <summary>The scenarios that are compared, which get a column.</summary>
    public IReadOnlyList<string> Scenarios { get; init; } = [];

    /// <summary>The scenario of a study that compares none, and so has no column for it.</summary>
    public string? OnlyScenario { get; init; }

    public IReadOnlyList<SweepAxis> Axes { get; init; } = [];

    /// <summary>Rows of parameter values. At each point, run k takes row k, starting again after the last.</summary>
    public IReadOnlyList<double[]> Draws { get; init; } = [];

    public long RunsPerPoint { get; init; } = 1;

    public bool HasRunColumn { get; init; }

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    public long PointCount
    {
        get
        {
            long count = Math.Max(1, Scenarios.Count);
            for (int axis = 0; axis < Axes.Count; axis++)
                count *= Axes[axis].Values.Count;
            return count;
        }
    }

    public long RunCount => PointCount * RunsPerPoint;

    public int KeyCount => FirstAxisKey + Axes.Count + (HasRunColumn ? 1 : 0);

    /// <summary>What is recorded for the table that the settings ask for.</summary>
    public Recording OwnRecording => new(Settings);

    public long RowsPerRun => new RowTimes(Settings).Count;

    /// <summary>The columns that the runs give for the study's own table. A stats table is made from these.</summary>
    public Schema RunSchema => field ??= SchemaOf(OwnRecording);

    /// <summary>The columns of the study's own table.</summary>
    public Schema Schema => Settings.Table == Table.Stats ? StatsSink.SchemaOf(RunSchema) : RunSchema;

    private int FirstAxisKey => Scenarios.Count > 0 ? 1 : 0;

    /// <summary>The columns that the runs give for a recording: the keys, the time, and the quantities.</summary>
    public Schema SchemaOf(Recording recording)
    {
        bool isPeaks = recording.Settings.Table == Table.Peaks;
        var columns = KeyColumns();
        if (!isPeaks)
        {
            columns.Add(new Column("t"));
            if (Settings.Origin is not null)
                columns.Add(new Column("date", ColumnKind.Date));
        }

        int firstQuantity = columns.Count;
        foreach (string name in FirstVariant.Model.ColumnSets[recording.ColumnSet].Names.Names)
        {
            if (isPeaks)
                columns.AddRange(new Column($"peak({name})"), new Column($"peak_time({name})"));
            else
                columns.Add(new Column(name));
        }
        return new Schema(columns, firstQuantity, Scenarios, Settings.Origin).RequireUniqueNames();
    }

    public ModelVariant VariantOf(long run)
    {
        if (FindVariant is null)
            return FirstVariant;

        var keys = new double[KeyCount];
        WriteKeys(run, keys);
        double[] axisValues = keys.AsSpan(FirstAxisKey, Axes.Count).ToArray();
        return FindVariant(ScenarioOf(keys), axisValues);
    }

    public RunSetup SetupOf(long run)
    {
        var setup = new RunSetup();
        FillSetup(run, VariantOf(run), setup, new double[KeyCount]);
        return setup;
    }

    /// <summary>
    /// Fills in a run's setup and its keys. Both are used again from run to run, so that a run allocates nothing.
    /// </summary>
    public void FillSetup(long run, ModelVariant variant, RunSetup setup, Span<double> keys)
    {
        WriteKeys(run, keys);
        setup.Scenario = ScenarioOf(keys);
        setup.RunNumber = NumberAtPoint(run);
        setup.Overrides.Clear();

        // A scenario wins over the draws of a fit, and gives way to the values that are set or varied.
        if (Draws.Count > 0)
        {
            double[] draw = Draws[(int)((setup.RunNumber - 1) % Draws.Count)];
            AddOverrides(setup, variant.DrawPositions, draw);
        }
        setup.OverridesBeforeScenario = setup.Overrides.Count;
        for (int k = 0; k < variant.Set.Count; k++)
            setup.Overrides.Add(variant.Set[k]);
        AddOverrides(setup, variant.AxisPositions, keys[FirstAxisKey..]);
    }

    /// <summary>A run in words, such as "scenario strict, beta = 0.3, run 7".</summary>
    public string DescribeRun(long run)
    {
        const int digits = 12;
        var keys = new double[KeyCount];
        WriteKeys(run, keys);

        var parts = DescribeAxes(keys, digits);
        if (Scenarios.Count > 0)
            parts.Insert(0, $"scenario {ScenarioOf(keys)}");
        if (HasRunColumn)
            parts.Add($"run {NumberAtPoint(run)}");
        return string.Join(", ", parts);
    }

    /// <summary>What sets a point apart, such as "strict" and "beta = 0.3".</summary>
    public List<string> DescribePoint(long point, int digits)
    {
        var keys = new double[KeyCount];
        WriteKeys(point * RunsPerPoint, keys);

        var parts = DescribeAxes(keys, digits);
        if (Scenarios.Count > 0)
            parts.Insert(0, Scenarios[(int)keys[0]]);
        return parts;
    }

    private static void AddOverrides(RunSetup setup, int[][] positions, ReadOnlySpan<double> values)
    {
        for (int name = 0; name < positions.Length; name++)
            setup.Overrides.Add(new Override(positions[name], values[name]));
    }

    private List<Column> KeyColumns()
    {
        var columns = new List<Column>();
        if (Scenarios.Count > 0)
            columns.Add(new Column("scenario", ColumnKind.Label));
        foreach (var axis in Axes)
            columns.Add(new Column(axis.Heading));
        if (HasRunColumn)
            columns.Add(new Column("run", ColumnKind.Integer));
        return columns;
    }

    private void WriteKeys(long run, Span<double> keys)
    {
        if (HasRunColumn)
            keys[KeyCount - 1] = NumberAtPoint(run);

        // The point's number has a digit for each axis, and what is left over is the scenario's.
        long rest = run / RunsPerPoint;
        for (int axis = Axes.Count - 1; axis >= 0; axis--)
        {
            var values = Axes[axis].Values;
            (rest, long index) = Math.DivRem(rest, values.Count);
            keys[FirstAxisKey + axis] = values[(int)index];
        }
        if (Scenarios.Count > 0)
            keys[0] = rest;
    }

    private long NumberAtPoint(long run) => run % RunsPerPoint + 1;

    private string? ScenarioOf(ReadOnlySpan<double> keys) =>
        Scenarios.Count > 0 ? Scenarios[(int)keys[0]] : OnlyScenario;

    private List<string> DescribeAxes(double[] keys, int digits)
    {
        var parts = new List<string>();
        for (int axis = 0; axis < Axes.Count; axis++)
            parts.Add($"{Axes[axis].Heading} = {Wording.Number(keys[FirstAxisKey + axis], digits)}");
        return parts;
    }
}
