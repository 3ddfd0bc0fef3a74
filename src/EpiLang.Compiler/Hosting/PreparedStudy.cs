using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Shards;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// A study that is planned and has not run. Pictures and summaries first add the views that they need;
/// then one of the Run methods makes each run once, for the study's own table and for all the views together.
/// </summary>
internal sealed class PreparedStudy
{
    private readonly ModelHost host;
    private readonly StudyPlanner planner;
    private readonly RunOptions options;
    private readonly Study study;
    private readonly List<TableView> views = [];
    private InterventionLog? interventions;

    public PreparedStudy(ModelHost host, StudyPlanner planner, RunOptions options)
    {
        this.host = host;
        this.planner = planner;
        this.options = options;
        study = planner.Plan();
    }

    /// <summary>The model of the first run.</summary>
    public ModelOutline Model => new(planner.FirstShape.Model);

    /// <summary>The settings and the runs.</summary>
    public StudyOutline Outline => new(study);

    /// <summary>Whether the study needs a seed, and neither the options nor the model gave one.</summary>
    public bool HasDrawnSeed => study.Settings.Method.IsStochastic && (options.Seed ?? Model.DeclaredSeed) is null;

    private IEnumerable<string> InputPaths => host.InputPaths.Append(options.ParametersFile).OfType<string>();

    /// <summary>Asks for a table of these runs in memory.</summary>
    /// <param name="table">Its kind.</param>
    /// <param name="columns">Its quantities, named as in the options.</param>
    /// <param name="every">The spacing of its rows, if not the study's own.</param>
    /// <param name="runs">The runs to keep, or null for all.</param>
    public TableView AddView(
        Table table,
        IReadOnlyList<string> columns,
        double? every = null,
        IEnumerable<long>? runs = null
    )
    {
        var settings = study.Settings with { Table = table, Every = every ?? study.Settings.Every, EveryEvent = false };
        SettingsResolver.CheckSize(settings);

        var view = new TableView(study, settings, ColumnChoice.Named(columns, table), runs);
        views.Add(view);
        return view;
    }

    /// <summary>Asks for the times of the breakpoints and events.</summary>
    public InterventionLog LogInterventions() => interventions ??= new InterventionLog(study.RunCount);

    /// <summary>
    /// The same points by the differential equations, a run for each, to compare with a stochastic study.
    /// </summary>
    public PreparedStudy PrepareDeterministic(IReadOnlyList<string> columns)
    {
        var deterministic = options.With(run =>
        {
            run.Method = Method.Auto;
            run.Table = Table.Series;
            run.Columns = columns;
            run.Every = study.Settings.Every;
            run.EveryEvent = false;
            run.Runs = null;
            run.Dt = null;
            run.Progress = null;
        });
        return host.Prepare(deterministic);
    }

    /// <summary>Runs for the views alone. The runs are the same as if the study's own table were written.</summary>
    public RunReport RunForViews() => Run(ownTable: null);

    public RunResult RunToMemory()
    {
        var memory = new MemorySink(study.Schema);
        return memory.ToResult(Run(memory));
    }

    /// <summary>Keeps only the first rows of the study's table, and counts them all.</summary>
    public RunResult RunToPreview(int maxRows, out long totalRows)
    {
        var preview = new PreviewSink(study.Schema, maxRows);
        var report = Run(preview);
        totalRows = preview.TotalRows;
        return preview.ToResult(report);
    }

    /// <summary>Writes the table in a format from <see cref="Spelling.TextTableFormats"/>.</summary>
    public RunReport RunToStream(Stream stream, string format)
    {
        var tableFormat = TableFormats.Find(format)
            ?? throw new ArgumentException("There is no such format.", nameof(format));
        return Run(tableFormat.Open(stream, study.Schema));
    }

    /// <summary>The name's ending gives the format. A stream without one takes the format named, or else CSV.</summary>
    public RunReport RunToFile(string path, string? streamFormat = null)
    {
        var format = TableFormats.OfFile(path, ofStream: TableFormats.Find(streamFormat ?? "") ?? TableFormat.Csv);
        AtomicFile.CheckIsNotAnInput(path, InputPaths);
        return AtomicFile.Write(path, stream => Run(format.Open(stream, study.Schema)));
    }

    /// <summary>Writes one part of the runs, for <c>merge</c>. A shard has no views.</summary>
    public RunReport RunShard(string path, int shard, int shardCount)
    {
        ShardWriter.CheckOutputs(path, InputPaths);
        if (shard < 1 || shard > shardCount)
        {
            string problem = $"there is no shard {shard} of {shardCount}";
            throw InputErrors.BadOption(problem, "shards count from 1, as in --shard 1/4");
        }
        if (HasDrawnSeed)
        {
            throw InputErrors.BadOption(
                "the shards of a stochastic run must share a seed",
                "add the same --seed to each"
            );
        }

        var execution = options.Execution with { Shard = (shard, shardCount) };
        return ShardWriter.Run(study, host.ComputeHash(), path, execution);
    }

    private RunReport Run(ITableSink? ownTable)
    {
        if (views.Count == 0)
            return RunWithoutViews(ownTable);

        List<ColumnChoice> columnSets = [planner.OwnColumns];
        var recordings = views.ConvertAll(view => new Recording(view.Settings, FindOrAdd(view.Columns, columnSets)));
        var studyWithViews = planner.Plan(columnSets);

        // A view of a flow's total that the table lacks adds a state. That would change the steps of an adaptive
        // method, and so the table's last digits. In that one case the table gets a run of its own.
        bool viewsAddStates = studyWithViews.FirstVariant.Model.StateCount > study.FirstVariant.Model.StateCount;
        if (viewsAddStates && ownTable is not null)
        {
            var report = RunWithoutViews(ownTable);
            RunForViews();
            return report;
        }

        List<RowFeed> feeds = [OwnFeed(studyWithViews, ownTable)];
        foreach (var (view, recording) in views.Zip(recordings))
            view.Attach(FindOrAddFeed(studyWithViews, recording, view.Runs, feeds));

        var execution = options.Execution with { OnIntervention = interventions is null ? null : interventions.Add };
        return StudyRunner.Run(studyWithViews, feeds, execution);
    }

    private RunReport RunWithoutViews(ITableSink? ownTable) =>
        StudyRunner.Run(study, [OwnFeed(study, ownTable)], options.Execution);

    private static RowFeed OwnFeed(Study planned, ITableSink? ownTable)
    {
        var feed = new RowFeed(planned, planned.OwnRecording);
        if (ownTable is not null)
            feed.AddSink(ownTable, planned.Settings.Table);
        return feed;
    }

    /// <summary>The position of the set that has these columns.</summary>
    private int FindOrAdd(ColumnChoice columns, List<ColumnChoice> columnSets)
    {
        var model = planner.FirstShape.Model;
        int index = columnSets.FindIndex(known => known.Resolve(model).HasSameColumnsAs(columns.Resolve(model)));
        if (index >= 0)
            return index;

        columnSets.Add(columns);
        return columnSets.Count - 1;
    }

    private static RowFeed FindOrAddFeed(
        Study planned,
        Recording recording,
        IReadOnlySet<long>? runs,
        List<RowFeed> feeds
    )
    {
        if (feeds.Find(feed => feed.HasRowsOf(recording, runs)) is { } shared)
            return shared;

        feeds.Add(new RowFeed(planned, recording, runs));
        return feeds[^1];
    }
}
