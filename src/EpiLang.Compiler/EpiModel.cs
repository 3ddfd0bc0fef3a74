using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Hosting;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Convergence;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Shards;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>
/// A checked model. It never changes, and threads may share it. It keeps the code that it compiles, so a call that is
/// repeated with other values is quick. Every foreseen failure is an <see cref="EpiLangException"/>.
/// </summary>
public sealed class EpiModel
{
    private readonly ModelCache cache;

    private EpiModel(SourceText source, string path, params IReadOnlyList<Diagnostic> importWarnings)
    {
        var model = ModelBinder.Check(source, new Dictionary<string, double>());
        cache = new ModelCache(model with { Warnings = [.. importWarnings, .. model.Warnings] });
        Host = new ModelHost(cache, path);
    }

    /// <summary>From its 'model' line, or else its file.</summary>
    public string Name => cache.Declared.Name;

    /// <summary>What is allowed, yet likely a mistake.</summary>
    public IReadOnlyList<Diagnostic> Warnings => cache.Declared.Warnings;

    /// <summary>What a front end, such as the command, needs beyond the public members.</summary>
    internal ModelHost Host { get; }

    /// <summary>Reads an .epi file, or an SBML file.</summary>
    public static EpiModel Load(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".XML" or ".SBML")
            return LoadSbml(path);

        string text = TextFile.Decode(TextFile.ReadBytes(path, Limits.MaxFileMegabytes));
        bool beginsLikeSbml = text.AsSpan().TrimStart() is ['<', '?' or 's', ..];
        return beginsLikeSbml ? LoadSbml(path) : new EpiModel(new SourceText(path, text), path);
    }

    /// <summary>
    /// Reads a model from text. The path names it in diagnostics, and is where <c>read</c> looks from.
    /// </summary>
    public static EpiModel Parse(string text, string path = "model.epi")
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Length > Limits.MaxFileMegabytes << 20)
        {
            string cause = $"it is larger than the limit of {Limits.MaxFileMegabytes} MB";
            throw InputErrors.CannotRead(path, cause, "use dimensions for repeated parts, and 'read' for data");
        }
        return new EpiModel(new SourceText(path, text), path);
    }

    /// <summary>
    /// The text of an .epi file for an SBML model. What cannot be carried over is refused, by name and line.
    /// </summary>
    public static string ImportSbml(string path) => SbmlHost.Import(path, out _);

    /// <summary>
    /// Joins the shards of one run into the file that it would have written whole. Returns how many of its runs failed.
    /// </summary>
    public static long Merge(IEnumerable<string> shards, string path)
    {
        var set = new ShardSet(shards);
        AtomicFile.CheckIsNotAnInput(path, set.Paths);

        var format = TableFormats.OfFile(path, set.StreamFormat);
        AtomicFile.Write(path, stream => set.WriteTo(stream, format));
        return set.FailedRuns;
    }

    /// <summary>
    /// The errors that only the values reveal, such as keys out of order or a negative start,
    /// in the scenario given or else in every one.
    /// </summary>
    public IReadOnlyList<Diagnostic> Check(ModelOptions? options = null) =>
        StartChecker.FindErrors(cache, options ?? new());

    /// <summary>Simulates: once, over scenarios or values, or as an ensemble.</summary>
    public RunResult Run(RunOptions? options = null) => Host.Prepare(options ?? new()).RunToMemory();

    /// <summary>
    /// Simulates straight into a .csv, .tsv, .json or .parquet file, in bounded memory.
    /// With several shards, it writes only the one, counted from 1.
    /// </summary>
    public RunReport RunToFile(string path, RunOptions? options = null, int? shard = null, int shards = 1)
    {
        var study = Host.Prepare(options ?? new());
        return shard is { } index ? study.RunShard(path, index, shards) : study.RunToFile(path);
    }

    /// <summary>The differential equations that the flows give.</summary>
    public string ShowEquations(TextFormat format = TextFormat.Text, ModelOptions? options = null) =>
        DerivedSystem.ShowEquations(InitialState.Compute(cache, options ?? new()), format);

    /// <summary>The exact Jacobian.</summary>
    public string ShowJacobian(TextFormat format = TextFormat.Text, ModelOptions? options = null) =>
        DerivedSystem.ShowJacobian(InitialState.Compute(cache, options ?? new()), format);

    /// <summary>
    /// Implicit Euler's matrix I - hJ. Without a step, text and LaTeX keep h, and JSON takes the model's.
    /// </summary>
    public string ShowNewton(TextFormat format = TextFormat.Text, ModelOptions? options = null, double? dt = null)
    {
        SettingsResolver.CheckOption("dt", dt);
        return DerivedSystem.ShowNewton(InitialState.Compute(cache, options ?? new()), format, dt);
    }

    /// <summary>
    /// R0, equilibria and their stability, conserved totals and the final size.
    /// A Lyapunov function is an expression as in the model.
    /// </summary>
    public Analysis Analyze(ModelOptions? options = null, string? lyapunov = null) =>
        LargeStack.Run(() => new Analysis(Analyser.Run(cache, options ?? new(), lyapunov)));

    /// <summary>Fits what the model's 'estimate' lines name to the data in a table, by its 'observe' lines.</summary>
    public FitResult Fit(string dataPath, FitOptions? options = null)
    {
        var fit = LargeStack.Run(() => ModelFit.Run(cache, dataPath, options ?? new()));
        fit.InputPaths = [.. Host.InputPaths, LinkResolver.Anchor(dataPath)];
        return fit;
    }

    /// <summary>
    /// Exactly what <see cref="Fit"/> would use of a table: a row for each time, and a column for each observed name.
    /// Its diagnostics say what was skipped.
    /// </summary>
    public RunResult ShowData(string dataPath, FitOptions? options = null) =>
        Host.ShowData(dataPath, options ?? new(), out _);

    /// <summary>SBML Level 3 Version 2, with the strata expanded. Its notes list what SBML cannot hold.</summary>
    public string ExportSbml(ModelOptions? options = null) => Host.ExportSbml(options ?? new(), out _);

    /// <summary>Each fixed-step method's error against its step.</summary>
    public ConvergenceResult Converge(ConvergeOptions? options = null) =>
        ConvergencePlanner.Run(cache, options ?? new());

    private static EpiModel LoadSbml(string path)
    {
        string text = SbmlHost.Import(path, out var warnings);
        return new EpiModel(new SourceText($"{path} (as imported)", text), path, warnings);
    }
}
