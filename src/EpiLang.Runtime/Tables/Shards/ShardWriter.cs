using System.Runtime.InteropServices;
using System.Security.Cryptography;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>Runs one shard of a study: an ordinary table of its runs, and a manifest beside it.</summary>
internal static class ShardWriter
{
    public static string Engine => typeof(ShardWriter).Assembly.GetName().Version?.ToString(3) ?? "";

    public static RunReport Run(Study study, string modelHash, string path, Execution execution)
    {
        var format = TableFormats.OfFile(path);
        var report = AtomicFile.Write(path, stream =>
            StudyRunner.Run(study, format.Open(stream, study.RunSchema), execution)
        );
        var settings = study.Settings;
        var run = new ShardedRun(
            Engine,
            modelHash,
            Describe(study),
            report.Seed,
            execution.Shard.Count,
            format,
            study.RunSchema,
            settings.Table == Table.Stats ? study.RowsPerRun : 0,
            study.RunsPerPoint
        );
        AtomicFile.WriteText(
            path + ShardManifest.Suffix,
            ShardManifest.Describe(
                new ShardManifest(
                    ShardManifest.CurrentVersion,
                    execution.Shard.Index,
                    report.FailedRuns,
                    HashOf(path),
                    run
                )
            )
        );
        return report;
    }

    public static string HashOf(string path)
    {
        using var stream = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    private static string Hash(IEnumerable<double> values) =>
        Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values.ToArray().AsSpan())))[..16];

    private static SortedDictionary<string, string> Describe(Study study)
    {
        static string Text(FormattableString text) => FormattableString.Invariant(text);
        var s = study.Settings;
        var set = new SortedDictionary<int, double>();
        foreach (var given in study.FirstVariant.Set)
            Array.ForEach(given.Positions, position => set[position] = given.Value);
        return new(StringComparer.Ordinal)
        {
            ["method"] = s.Method.Name,
            ["table"] = SettingRules.TableNames[(int)s.Table],
            ["from"] = Text($"{s.From}"),
            ["to"] = Text($"{s.To}"),
            ["every"] = s.EveryEvent ? "event" : Text($"{s.Every}"),
            ["dt"] = Text($"{s.Dt}"),
            ["rtol"] = Text($"{s.Rtol}"),
            ["atol"] = Text($"{s.Atol}"),
            ["newton"] = Text($"{s.NewtonTol} {s.NewtonMax}"),
            ["runs"] = Text($"{study.RunsPerPoint}"),
            ["scenario"] = study.OnlyScenario ?? string.Join(',', study.Scenarios),
            ["set"] = Hash(set.SelectMany(pair => new[] { pair.Key, pair.Value })),
            ["vary"] = string.Join(' ', study.Axes.Select(axis => $"{axis.Heading}:{Hash(axis.Values)}")),
            ["parameters"] = Hash(
                study
                    .FirstVariant.DrawPositions.SelectMany(positions => positions)
                    .Select(position => (double)position)
                    .Concat(study.Draws.SelectMany(row => row))
            ),
        };
    }
}
