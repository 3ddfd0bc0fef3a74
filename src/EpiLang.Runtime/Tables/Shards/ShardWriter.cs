using System.Runtime.InteropServices;
using System.Security.Cryptography;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Writing;
using static System.FormattableString;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>Runs one shard of a study, and writes an ordinary table of its runs with a manifest beside it.</summary>
internal static class ShardWriter
{
    /// <summary>The hash of a list only has to tell two commands apart, so 64 bits of it are kept.</summary>
    private const int ListHashDigits = 16;

    /// <summary>The version of EpiLang, as major.minor.patch.</summary>
    public static string EngineVersion => typeof(ShardWriter).Assembly.GetName().Version?.ToString(fieldCount: 3) ?? "";

    /// <summary>Checks both files of a shard before its runs are made.</summary>
    public static void CheckOutputs(string path, IEnumerable<string> inputs)
    {
        Destination[] outputs = [Destination.Of(path), Destination.Of(path + ShardManifest.Suffix)];
        foreach (var output in outputs)
        {
            output.CheckIsNotAnInput(inputs);
            output.CheckCanBeWritten();
            if (output.IsStream)
            {
                const string cause = "a shard is two ordinary files, and this is a pipe, a device or a log";
                throw InputErrors.CannotWrite(output.Name, cause, "give the shard a new name, such as part1.csv");
            }
        }
        outputs[1].CheckDiffersFrom(outputs[0]);
    }

    public static RunReport Run(Study study, string modelHash, string path, Execution execution)
    {
        var format = TableFormats.OfFile(path);
        var report = AtomicFile.Write(path, stream =>
        {
            var sink = format.Open(stream, study.RunSchema);
            return StudyRunner.Run(study, sink, execution);
        });

        var run = new ShardedRun(
            EngineVersion,
            modelHash,
            DescribeSettings(study),
            report.Seed,
            Shards: execution.Shard.Count,
            format,
            study.RunSchema,
            StatsRows: study.Settings.Table == Table.Stats ? study.RowsPerRun : 0,
            study.RunsPerPoint
        );
        var manifest = new ShardManifest(
            ShardManifest.CurrentVersion,
            Shard: execution.Shard.Index,
            report.FailedRuns,
            HashFile(LinkResolver.Resolve(path)),
            run
        );
        AtomicFile.WriteText(path + ShardManifest.Suffix, ShardManifest.ToJson(manifest));
        return report;
    }

    public static string HashFile(string path)
    {
        using var stream = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    /// <summary>The keys are the command's options, so that a merge can say in which one two shards differ.</summary>
    private static SortedDictionary<string, string> DescribeSettings(Study study)
    {
        var settings = study.Settings;
        return new(StringComparer.Ordinal)
        {
            ["method"] = settings.Method.Name,
            ["table"] = SettingRules.TableNames[(int)settings.Table],
            ["from"] = Invariant($"{settings.From}"),
            ["to"] = Invariant($"{settings.To}"),
            ["every"] = settings.EveryEvent ? "event" : Invariant($"{settings.Every}"),
            ["dt"] = Invariant($"{settings.Dt}"),
            ["rtol"] = Invariant($"{settings.Rtol}"),
            ["atol"] = Invariant($"{settings.Atol}"),
            ["newton"] = Invariant($"{settings.NewtonTol} {settings.NewtonMax}"),
            ["runs"] = Invariant($"{study.RunsPerPoint}"),
            ["scenario"] = study.OnlyScenario ?? string.Join(',', study.Scenarios),
            ["set"] = HashOverrides(study),
            ["vary"] = DescribeAxes(study),
            ["parameters"] = HashDraws(study),
        };
    }

    /// <summary>Hashes the values in force, so that the order in which they were set does not matter.</summary>
    private static string HashOverrides(Study study)
    {
        var valueByPosition = new SortedDictionary<int, double>();
        foreach (var setting in study.FirstVariant.Set)
        {
            foreach (int position in setting.Positions)
                valueByPosition[position] = setting.Value;
        }
        return HashList(valueByPosition.SelectMany(entry => new[] { entry.Key, entry.Value }));
    }

    private static string DescribeAxes(Study study) =>
        string.Join(' ', study.Axes.Select(axis => $"{axis.Heading}:{HashList(axis.Values)}"));

    private static string HashDraws(Study study)
    {
        var positions = study.FirstVariant.DrawPositions.SelectMany(ofColumn => ofColumn);
        var values = study.Draws.SelectMany(row => row);
        return HashList(positions.Select(position => (double)position).Concat(values));
    }

    private static string HashList(IEnumerable<double> values)
    {
        var bytes = MemoryMarshal.AsBytes(values.ToArray().AsSpan());
        return Convert.ToHexStringLower(SHA256.HashData(bytes))[..ListHashDigits];
    }
}
