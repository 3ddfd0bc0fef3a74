using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Compiler.Hosting;

/// <summary>A table that was asked of a <see cref="PreparedStudy"/>. It can be read once the study has run.</summary>
internal sealed class TableView
{
    private readonly Study study;
    private readonly List<long>? runsInOrder;
    private readonly Dictionary<string, double[]> columnsRead = [];
    private RowFeed? feed;
    private MemorySink? memory;

    public TableView(Study study, RunSettings settings, ColumnChoice columns, IEnumerable<long>? runs)
    {
        this.study = study;
        Settings = settings;
        Columns = columns;

        // A view of every run can share the rows of another table.
        var chosenRuns = runs?.ToHashSet();
        Runs = chosenRuns?.Count == study.RunCount ? null : chosenRuns;
        runsInOrder = Runs?.Order().ToList();
    }

    public RunSettings Settings { get; }

    public ColumnChoice Columns { get; }

    /// <summary>The runs that it keeps, or null for all.</summary>
    public IReadOnlySet<long>? Runs { get; }

    /// <summary>Makes it a sink of the feed that records its rows.</summary>
    public void Attach(RowFeed source)
    {
        feed = source;
        memory = new MemorySink(Settings.Table == Table.Stats ? StatsSink.SchemaOf(source.Schema) : source.Schema);
        source.AddSink(memory, Settings.Table);
    }

    /// <summary>A column over time, for one run at a point. In a stats table a point has a single course.</summary>
    public double[] Course(string column, long point = 0, long runAtPoint = 0)
    {
        long run = point * study.RunsPerPoint + runAtPoint;
        long position = Settings.Table == Table.Stats ? point : runsInOrder?.BinarySearch(run) ?? run;
        long rowCount = new RowTimes(Settings).Count;
        return Read(column).AsSpan((int)(position * rowCount), (int)rowCount).ToArray();
    }

    /// <summary>A column of a final or peaks table, for each run at a point that did not fail.</summary>
    public double[] Outcomes(string column, long point)
    {
        double[] runs = Read(column).AsSpan((int)(point * study.RunsPerPoint), (int)study.RunsPerPoint).ToArray();
        return Array.FindAll(runs, double.IsFinite);
    }

    private double[] Read(string column)
    {
        if (feed is null || memory is null)
            throw new InvalidOperationException("The study has not run.");
        if (feed.Failure is not null)
            throw feed.Failure;

        if (!columnsRead.TryGetValue(column, out double[]? values))
        {
            values = memory.ToResult(new RunReport([], failedRuns: 0, seed: null))[column];
            columnsRead.Add(column, values);
        }
        return values;
    }
}
