using System.Globalization;
using System.Text.Json;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>All the shards of one run, checked. Their rows go through the sinks that the whole run would have used, so the bytes are the same.</summary>
internal sealed class ShardSet
{
    private const int CellsPerBlock = 1 << 16;

    private readonly (string Path, ShardManifest Manifest)[] parts;

    public ShardSet(IEnumerable<string> paths)
    {
        // A pattern such as part* finds the manifests too.
        string[] given = [.. paths];
        parts =
        [
            .. given
                .Where(path =>
                    !path.EndsWith(ShardManifest.Suffix, StringComparison.Ordinal)
                    || !given.Contains(path[..^ShardManifest.Suffix.Length])
                )
                .Select(path =>
                    path.EndsWith(ShardManifest.Suffix, StringComparison.Ordinal)
                        ? path[..^ShardManifest.Suffix.Length]
                        : path
                )
                .Select(path => (path, ShardManifest.Beside(path)))
                .OrderBy(part => part.Item2.Shard),
        ];
        if (parts.Length == 0)
            throw InputErrors.BadOption("there are no shards to merge", "name the files that --shard wrote");
        foreach (var (path, manifest) in parts)
        {
            if (Difference(Run, manifest.Run) is { } difference)
                throw InputErrors.BadShard(
                    path,
                    $"this shard is of another run than '{parts[0].Path}': they differ in {difference}",
                    "merge only shards that were made by the same command"
                );
        }
        foreach (
            var (earlier, later) in parts
                .Zip(parts.Skip(1))
                .Where(pair => pair.First.Manifest.Shard == pair.Second.Manifest.Shard)
        )
            throw InputErrors.BadShard(
                later.Path,
                $"shard {later.Manifest.Shard} is given twice: also as '{earlier.Path}'",
                "give each shard once"
            );
        if (parts.Length < Run.Shards)
        {
            var missing = Enumerable
                .Range(1, Run.Shards)
                .Except(parts.Select(part => part.Manifest.Shard))
                .Select(shard => $"{shard}");
            throw InputErrors.BadShard(
                parts[0].Path,
                $"the run has {Run.Shards} shards, and {(Run.Shards - parts.Length == 1 ? "this one is" : "these are")} missing: {Wording.List(missing)}",
                "run them, and give all the shards to merge"
            );
        }
        foreach (var (path, _) in parts.Where(part => ShardWriter.HashOf(part.Path) != part.Manifest.Sha256))
            throw InputErrors.BadShard(
                path,
                "this shard was cut off or changed after it was written",
                "copy it again, or run this shard again"
            );
    }

    public TableFormat Format => Run.Format;

    public long FailedRuns => parts.Sum(part => part.Manifest.FailedRuns);

    public IEnumerable<string> Paths => parts.Select(part => part.Path);

    private ShardedRun Run => parts[0].Manifest.Run;

    public void WriteTo(Stream stream, TableFormat format)
    {
        var sink =
            Run.StatsRows == 0
                ? format.Open(stream, Run.Schema)
                : new StatsSink(
                    Run.Schema,
                    Run.StatsRows,
                    Run.RunsPerPoint,
                    format.Open(stream, StatsSink.SchemaOf(Run.Schema))
                );
        void Take(RowBlock block)
        {
            sink.Encode(block);
            sink.Write(block);
        }
        foreach (var (path, _) in parts)
        {
            using var part = File.OpenRead(path);
            try
            {
                if (Format == TableFormat.Parquet)
                    ParquetSink.ReadAsync(part, Run.Schema, Take).GetAwaiter().GetResult();
                else
                    ReadText(part, Take);
            }
            catch (Exception error)
                when (error
                        is FormatException
                            or JsonException
                            or InvalidOperationException
                            or ArgumentException
                            or IndexOutOfRangeException
                )
            {
                throw InputErrors.BadShard(
                    path,
                    "this shard does not have the columns that its description lists",
                    "run this shard again"
                );
            }
        }
        sink.Finish();
    }

    private static string? Difference(ShardedRun a, ShardedRun b) =>
        a.Model != b.Model ? "the model or its data"
        : a.Seed != b.Seed ? "the seed"
        : a.Shards != b.Shards ? "the number of shards"
        : a.Engine != b.Engine ? "the version of epilang"
        : a.Settings.Keys.FirstOrDefault(key => a.Settings[key] != b.Settings.GetValueOrDefault(key)) is { } setting
            ? $"--{setting}"
        : ShardManifest.Describe(a) != ShardManifest.Describe(b) ? "the columns or the format"
        : null;

    // These files are our own, and their hashes were checked: a row is a line, and only a scenario's name can be quoted.
    private void ReadText(Stream part, Action<RowBlock> take)
    {
        var (schema, separator) = (Run.Schema, Format == TableFormat.Tsv ? '\t' : ',');
        var labels = schema
            .Labels.Select(label => Format == TableFormat.Json ? label : TextSink.Cell(label, separator))
            .ToList();
        var block = new RowBlock(schema.Width);
        using var reader = new StreamReader(part);
        reader.ReadLine();
        while (reader.ReadLine() is { } line && line != "]")
        {
            string[] cells = Format == TableFormat.Json ? JsonCells(line) : line.Split(separator);
            if (cells.Length > schema.Width)
                cells = [string.Join(separator, cells[..^(schema.Width - 1)]), .. cells[^(schema.Width - 1)..]];
            var row = block.Append();
            for (int c = 0; c < row.Length; c++)
            {
                row[c] = schema.Columns[c].Kind switch
                {
                    ColumnKind.Label => labels.IndexOf(cells[c]),
                    ColumnKind.Date => row[c - 1],
                    _ => cells[c].Length == 0 ? double.NaN : double.Parse(cells[c], CultureInfo.InvariantCulture),
                };
            }
            if ((long)block.Count * schema.Width < CellsPerBlock)
                continue;
            take(block);
            block.Resize(0);
        }
        take(block);
    }

    private static string[] JsonCells(string line)
    {
        using var row = JsonDocument.Parse(line.TrimEnd(','));
        return [.. row.RootElement.EnumerateObject().Select(cell => cell.Value.ToString())];
    }
}
