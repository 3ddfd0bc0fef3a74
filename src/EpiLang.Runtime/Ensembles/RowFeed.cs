using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>
/// One recording of a study's runs, and every sink that takes its rows. This is how a study runs only once:
/// a file, a picture and a summary that need the same rows share a feed, and those that need others add a feed.
/// </summary>
internal sealed class RowFeed
{
    private readonly long runsPerPoint;
    private readonly TeeSink sinks = new();
    private TeeSink? statsSinks;

    /// <param name="study">The runs.</param>
    /// <param name="recording">What to record of each.</param>
    /// <param name="runs">The runs to record, or null for all.</param>
    public RowFeed(Study study, Recording recording, IReadOnlySet<long>? runs = null)
    {
        runsPerPoint = study.RunsPerPoint;
        Recording = recording;
        Runs = runs;
        Schema = recording == study.OwnRecording ? study.RunSchema : study.SchemaOf(recording);
        Times = new RowTimes(recording.Settings);
    }

    public Recording Recording { get; }

    public IReadOnlySet<long>? Runs { get; }

    /// <summary>The columns of the runs' rows.</summary>
    public Schema Schema { get; }

    public RowTimes Times { get; }

    /// <summary>Where the runs' rows go.</summary>
    public ITableSink Sink => sinks;

    /// <summary>Why the study's only run could not be recorded here, although the run itself went on.</summary>
    public EpiLangException? Failure { get; set; }

    public bool Includes(long run) => Runs is null || Runs.Contains(run);

    /// <summary>Whether this feed has the rows that another recording would give.</summary>
    public bool HasRowsOf(Recording other, IReadOnlySet<long>? otherRuns) =>
        Runs is null && otherRuns is null && AsRecorded(other) == AsRecorded(Recording);

    /// <summary>Adds a sink for the runs' own rows.</summary>
    public void AddSink(ITableSink sink) => sinks.Add(sink);

    /// <summary>Adds a sink for a table. Statistics are computed once, however many sinks take them.</summary>
    public void AddSink(ITableSink sink, Table table)
    {
        if (table != Table.Stats)
        {
            AddSink(sink);
            return;
        }

        if (statsSinks is null)
        {
            statsSinks = new TeeSink();
            AddSink(new StatsSink(Schema, Times.Count, runsPerPoint, statsSinks));
        }
        statsSinks.Add(sink);
    }

    // The runs record a series for a stats table too.
    private static Recording AsRecorded(Recording recording) =>
        recording.Settings.Table == Table.Stats
            ? recording with
            {
                Settings = recording.Settings with { Table = Table.Series },
            }
            : recording;

    /// <summary>
    /// Gives each block to several sinks. A block has room for one encoding, so only one may write text.
    /// </summary>
    private sealed class TeeSink : ITableSink
    {
        private readonly List<ITableSink> sinks = [];

        public void Add(ITableSink sink) => sinks.Add(sink);

        public void Encode(RowBlock block)
        {
            foreach (var sink in sinks)
                sink.Encode(block);
        }

        public void Write(RowBlock block)
        {
            foreach (var sink in sinks)
                sink.Write(block);
        }

        public void Finish()
        {
            foreach (var sink in sinks)
                sink.Finish();
        }
    }
}
