using System.Text.Json;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>
/// All the shards of one study, checked and ready to merge. Their rows go through the sinks that the whole study
/// would have used, so the merged file has the same bytes as one that was written in a single go.
/// </summary>
internal sealed class ShardSet(IEnumerable<string> paths)
{
    private readonly ShardPart[] parts = ShardLoader.Load(paths);

    /// <summary>The format in which the parts were written.</summary>
    public TableFormat Format => Run.Format;

    /// <summary>The format of the merged table where no file's name gives one.</summary>
    public TableFormat StreamFormat => Format.IsText() ? Format : TableFormat.Csv;

    public long FailedRuns => parts.Sum(part => part.Manifest.FailedRuns);

    /// <summary>The parts and their manifests.</summary>
    public IEnumerable<string> Paths => parts.SelectMany(part => new[] { part.Path, part.Path + ShardManifest.Suffix });

    private ShardedRun Run => parts[0].Manifest.Run;

    public void WriteTo(Stream stream, TableFormat format)
    {
        var sink = OpenSink(stream, format);
        foreach (var part in parts)
            CopyPart(part.Path, sink);
        sink.Finish();
    }

    private ITableSink OpenSink(Stream stream, TableFormat format)
    {
        bool isStatsTable = Run.StatsRows > 0;
        if (!isStatsTable)
            return format.Open(stream, Run.Schema);

        var target = format.Open(stream, StatsSink.SchemaOf(Run.Schema));
        return new StatsSink(Run.Schema, Run.StatsRows, Run.RunsPerPoint, target);
    }

    private void CopyPart(string path, ITableSink sink)
    {
        void WriteBlock(RowBlock block)
        {
            sink.Encode(block);
            sink.Write(block);
        }

        using var part = File.OpenRead(path);
        try
        {
            if (Format.IsText())
                new TextPartReader(Run.Schema, Format).Read(part, WriteBlock);
            else if (Format == TableFormat.Parquet)
                ParquetPartReader.ReadAsync(part, Run.Schema, WriteBlock).GetAwaiter().GetResult();
            else
                throw new NotSupportedException($"There is no reader for shards in {Format}.");
        }
        catch (Exception error) when (IsCausedByWrongColumns(error))
        {
            throw InputErrors.BadShard(
                path,
                "this shard does not have the columns that its description lists",
                "run this shard again"
            );
        }
    }

    /// <summary>
    /// The readers trust the manifest's schema, and fail in these ways where a part does not match it.
    /// </summary>
    private static bool IsCausedByWrongColumns(Exception error) =>
        error
            is FormatException
                or JsonException
                or InvalidOperationException
                or ArgumentException
                or IndexOutOfRangeException;
}
