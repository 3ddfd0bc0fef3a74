using System.Text.Json;
using System.Text.Json.Serialization;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>What all the shards of one run have in common.</summary>
/// <param name="Engine">The version that ran it, since another may round differently.</param>
/// <param name="Model">The SHA-256 of the model and the tables that it reads.</param>
/// <param name="Settings">Everything else that decides the result, long lists by their hashes.</param>
/// <param name="Seed">Of a stochastic run.</param>
/// <param name="Shards">How many there are.</param>
/// <param name="Format">Of the parts.</param>
/// <param name="Schema">The columns of the parts.</param>
/// <param name="StatsRows">For a stats table, whose parts hold the series: the rows of one run. Otherwise 0.</param>
/// <param name="RunsPerPoint">The runs that one group of statistics is taken over.</param>
internal sealed record ShardedRun(
    string Engine,
    string Model,
    SortedDictionary<string, string> Settings,
    ulong? Seed,
    int Shards,
    TableFormat Format,
    Schema Schema,
    long StatsRows,
    long RunsPerPoint
);

/// <summary>The file beside a part, which says what it is a part of. It is written last, so a part that has one is complete.</summary>
internal sealed record ShardManifest(int FormatVersion, int Shard, long FailedRuns, string Sha256, ShardedRun Run)
{
    public const int CurrentVersion = 1;

    public const string Suffix = ".shard";

    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
    };

    public static string Describe<T>(T part) => JsonSerializer.Serialize(part, Style) + "\n";

    public static ShardManifest Beside(string part)
    {
        string path = part + Suffix;
        if (!File.Exists(part))
            TextFile.ReadBytes(part, 1);
        if (!File.Exists(path))
            throw InputErrors.BadShard(
                part,
                $"this is not a finished shard: '{Path.GetFileName(path)}' is not beside it",
                "copy both files, or run this shard again with --shard K/N"
            );
        try
        {
            using var document = JsonDocument.Parse(TextFile.Decode(TextFile.ReadBytes(path, 500)));
            if (document.RootElement.GetProperty("format_version").GetInt32() is var version and not CurrentVersion)
                throw InputErrors.BadShard(
                    path,
                    $"this shard has format version {version}, and this epilang reads version {CurrentVersion}",
                    "merge it with the epilang that wrote it, or a later one"
                );
            if (document.Deserialize<ShardManifest>(Style) is { } manifest && manifest.IsSound())
                return manifest;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            // Reported below, like a description that parses and makes no sense.
        }
        throw InputErrors.BadShard(
            path,
            "this description of a shard is damaged",
            "copy it again, or run this shard again"
        );
    }

    private bool IsSound() =>
        Run.Schema is var schema
        && Shard >= 1
        && Shard <= Run.Shards
        && FailedRuns >= 0
        && Run.StatsRows >= 0
        && Run.RunsPerPoint >= 1
        && schema.Width > 0
        && schema.FirstQuantity >= 0
        && schema.FirstQuantity <= schema.Width
        && !schema.Columns.Contains(null)
        && !schema.Labels.Contains(null)
        && schema.Columns[0].Kind != ColumnKind.Date
        && schema.Columns.All(column => column.Name.Length > 0);
}
