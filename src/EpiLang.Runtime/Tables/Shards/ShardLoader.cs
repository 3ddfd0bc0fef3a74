using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>The path of a shard's part, with the manifest that was found beside it.</summary>
internal sealed record ShardPart(string Path, ShardManifest Manifest);

/// <summary>Reads the manifests of the shards that a user names, and checks that they make one whole study.</summary>
internal static class ShardLoader
{
    /// <summary>Returns the parts in the order of their numbers.</summary>
    public static ShardPart[] Load(IEnumerable<string> paths)
    {
        var unordered = PartPaths([.. paths]).ConvertAll(path => new ShardPart(path, ShardManifest.ReadBeside(path)));
        ShardPart[] parts = [.. unordered.OrderBy(part => part.Manifest.Shard)];
        if (parts.Length == 0)
            throw InputErrors.BadOption("there are no shards to merge", "name the files that --shard wrote");

        CheckSameStudy(parts);
        CheckNoneRepeated(parts);
        CheckNoneMissing(parts);
        CheckNoneChanged(parts);
        return parts;
    }

    /// <summary>A pattern such as part* finds the manifests too, so a manifest stands for its part.</summary>
    private static List<string> PartPaths(string[] paths)
    {
        var partPaths = new List<string>();
        foreach (string path in paths)
        {
            bool isManifest = path.EndsWith(ShardManifest.Suffix, StringComparison.Ordinal);
            string partPath = isManifest ? path[..^ShardManifest.Suffix.Length] : path;
            bool isPartNamedToo = isManifest && paths.Contains(partPath);
            if (!isPartNamedToo)
                partPaths.Add(partPath);
        }
        return partPaths;
    }

    private static void CheckSameStudy(ShardPart[] parts)
    {
        var first = parts[0];
        foreach (var part in parts)
        {
            if (DescribeDifference(first.Manifest.Run, part.Manifest.Run) is { } difference)
            {
                throw InputErrors.BadShard(
                    part.Path,
                    $"this shard is of another run than '{first.Path}': they differ in {difference}",
                    "merge only shards that were made by the same command"
                );
            }
        }
    }

    /// <summary>Names the first thing in which two studies differ, or returns null if they are the same.</summary>
    private static string? DescribeDifference(ShardedRun expected, ShardedRun actual)
    {
        if (expected.Model != actual.Model)
            return "the model or its data";
        if (expected.Seed != actual.Seed)
            return "the seed";
        if (expected.Shards != actual.Shards)
            return "the number of shards";
        if (expected.Engine != actual.Engine)
            return "the version of epilang";

        foreach (var (option, value) in expected.Settings)
        {
            if (value != actual.Settings.GetValueOrDefault(option))
                return $"--{option}";
        }

        bool isRestEqual = ShardManifest.ToJson(expected) == ShardManifest.ToJson(actual);
        return isRestEqual ? null : "the columns or the format";
    }

    private static void CheckNoneRepeated(ShardPart[] sortedParts)
    {
        for (int i = 1; i < sortedParts.Length; i++)
        {
            var previous = sortedParts[i - 1];
            var part = sortedParts[i];
            if (part.Manifest.Shard == previous.Manifest.Shard)
            {
                throw InputErrors.BadShard(
                    part.Path,
                    $"shard {part.Manifest.Shard} is given twice: also as '{previous.Path}'",
                    "give each shard once"
                );
            }
        }
    }

    private static void CheckNoneMissing(ShardPart[] parts)
    {
        int shardCount = parts[0].Manifest.Run.Shards;
        int missingCount = shardCount - parts.Length;
        if (missingCount <= 0)
            return;

        var present = parts.Select(part => part.Manifest.Shard);
        var missing = Enumerable.Range(1, shardCount).Except(present).Select(shard => $"{shard}");
        string subject = missingCount == 1 ? "this one is" : "these are";
        throw InputErrors.BadShard(
            parts[0].Path,
            $"the run has {shardCount} shards, and {subject} missing: {Wording.List(missing)}",
            "run them, and give all the shards to merge"
        );
    }

    private static void CheckNoneChanged(ShardPart[] parts)
    {
        var changed = Array.Find(parts, part => ShardWriter.HashFile(part.Path) != part.Manifest.Sha256);
        if (changed is not null)
        {
            throw InputErrors.BadShard(
                changed.Path,
                "this shard was cut off or changed after it was written",
                "copy it again, or run this shard again"
            );
        }
    }
}
