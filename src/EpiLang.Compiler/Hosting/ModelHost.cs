using System.Security.Cryptography;
using System.Text;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Compiler.Tasks.Sbml;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Shards;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// The library's internal door. A front end, such as the command, uses the public API and the types of this folder,
/// and nothing deeper. These give out plain data, and since they are not public they may change between releases.
/// </summary>
/// <param name="cache">The model.</param>
/// <param name="path">The file that it came from.</param>
internal sealed class ModelHost(ModelCache cache, string path)
{
    /// <summary>The version of the library, such as 0.1.0.</summary>
    public static string Version => ShardWriter.EngineVersion;

    /// <summary>The model with the values that its text declares.</summary>
    public ModelOutline Declared => new(cache.Declared);

    /// <summary>The model's file and the tables that it reads, wherever the current folder is later.</summary>
    public IReadOnlyList<string> InputPaths { get; } =
    [.. cache.Declared.DataFileHashes.Keys.Prepend(path).Select(LinkResolver.Anchor)];

    /// <summary>Writes the table that these shards make up, as text. Returns how many of its runs failed.</summary>
    public static long MergeToStream(IEnumerable<string> shardPaths, Stream stream)
    {
        var shards = new ShardSet(shardPaths);
        shards.WriteTo(stream, shards.StreamFormat);
        return shards.FailedRuns;
    }

    /// <summary>Plans a study without running it, so that more tables can be asked of the same runs.</summary>
    public PreparedStudy Prepare(RunOptions options) => new(this, StudyPlanner.Create(cache, options), options);

    /// <summary>The model's parameters and starting values under these options.</summary>
    public StartingValues ComputeStart(ModelOptions options) => new(InitialState.Compute(cache, options));

    public DiagramOutline Diagram(ModelOptions options) => DiagramOutline.Of(cache.ShapeFor(options).Model);

    /// <summary>The model as SBML, with a warning for each thing that SBML cannot hold.</summary>
    public string ExportSbml(ModelOptions options, out IReadOnlyList<Diagnostic> omissions)
    {
        var exported = LargeStack.Run(() => SbmlExporter.Export(InitialState.Compute(cache, options)));
        omissions = exported.Omissions;
        return exported.Text;
    }

    /// <summary>What a fit would use of a table, with one line that sums it up.</summary>
    public RunResult ShowData(string dataPath, FitOptions options, out string summary) =>
        FitData.Show(InitialState.Compute(cache, options), dataPath, options, out summary);

    /// <summary>The SHA-256 of the text, whatever its line ends, and of the tables that it reads.</summary>
    public string ComputeHash()
    {
        var model = cache.Declared;
        string content = model.Source.Text.ReplaceLineEndings("\n") + string.Concat(model.DataFileHashes.Values);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content)));
    }
}
