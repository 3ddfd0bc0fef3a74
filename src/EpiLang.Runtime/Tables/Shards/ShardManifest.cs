using System.Text.Json;
using System.Text.Json.Serialization;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>
/// A shard is two files: a part, which is an ordinary table, and this manifest, which says what it is a part of.
/// The manifest is written last, so a part that has one is complete. The names of the members are its JSON keys.
/// </summary>
/// <param name="FormatVersion">The version of the manifest's own format.</param>
/// <param name="Shard">The number of this shard, from 1.</param>
/// <param name="FailedRuns">How many of this shard's runs failed.</param>
/// <param name="Sha256">The hash of the part.</param>
/// <param name="Run">What this shard has in common with the others.</param>
internal sealed record ShardManifest(int FormatVersion, int Shard, long FailedRuns, string Sha256, ShardedRun Run)
{
    public const int CurrentVersion = 1;

    /// <summary>The manifest's path is that of its part, followed by this.</summary>
    public const string Suffix = ".shard";

    private const int MaxMegabytes = 500;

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

    /// <summary>A manifest, or a record within one, as it is stored.</summary>
    public static string ToJson<T>(T value) => JsonSerializer.Serialize(value, Style) + "\n";

    public static ShardManifest ReadBeside(string partPath)
    {
        string path = partPath + Suffix;
        CheckBothFilesExist(partPath, path);

        var manifest = TryRead(path);
        if (manifest is null || !manifest.IsValid())
        {
            throw InputErrors.BadShard(
                path,
                "this description of a shard is damaged",
                "copy it again, or run this shard again"
            );
        }
        return manifest;
    }

    private static void CheckBothFilesExist(string partPath, string manifestPath)
    {
        // Trying to read a missing part throws the usual diagnostic, which suggests a similar name.
        if (!File.Exists(partPath))
            TextFile.ReadBytes(partPath, maxMegabytes: 1);

        if (!File.Exists(manifestPath))
        {
            throw InputErrors.BadShard(
                partPath,
                $"this is not a finished shard: '{Path.GetFileName(manifestPath)}' is not beside it",
                "copy both files, or run this shard again with --shard K/N"
            );
        }
    }

    /// <summary>Returns null if the file is not JSON of the right shape.</summary>
    private static ShardManifest? TryRead(string path)
    {
        try
        {
            string text = TextFile.Decode(TextFile.ReadBytes(path, MaxMegabytes));
            using var document = JsonDocument.Parse(text);
            CheckVersion(document, path);
            return document.Deserialize<ShardManifest>(Style);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    /// <summary>The version is read by itself, since another version may differ in everything else.</summary>
    private static void CheckVersion(JsonDocument document, string path)
    {
        int version = document.RootElement.GetProperty("format_version").GetInt32();
        if (version != CurrentVersion)
        {
            throw InputErrors.BadShard(
                path,
                $"this shard has format version {version}, and this epilang reads version {CurrentVersion}",
                "merge it with the epilang that wrote it, or a later one"
            );
        }
    }

    private bool IsValid()
    {
        bool isShardInRange = Shard >= 1 && Shard <= Run.Shards;
        bool areCountsInRange = FailedRuns >= 0 && Run.StatsRows >= 0 && Run.RunsPerPoint >= 1;
        return isShardInRange && areCountsInRange && IsValid(Run.Schema);
    }

    private static bool IsValid(Schema schema)
    {
        // The deserializer refuses null for a member, but not for an item of a list.
        if (schema.Width == 0 || schema.Columns.Contains(null) || schema.Labels.Contains(null))
            return false;

        bool isFirstQuantityInRange = schema.FirstQuantity >= 0 && schema.FirstQuantity <= schema.Width;
        bool areAllColumnsNamed = schema.Columns.All(column => column.Name.Length > 0);
        bool hasDateWithoutTime = schema.Columns[0].Kind == ColumnKind.Date;
        return isFirstQuantityInRange && areAllColumnsNamed && !hasDateWithoutTime;
    }
}
