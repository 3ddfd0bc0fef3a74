using System.Security.Cryptography;
using System.Text;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Compiler.Tasks.Sbml;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Shards;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>A checked model. It never changes, and threads may share it. Every foreseen failure is an <see cref="EpiLangException"/>.</summary>
public sealed class EpiModel
{
    private readonly string path;

    private EpiModel(string text, string path, string? shownAs = null) =>
        (this.path, Shapes) = (
            path,
            new ModelCache(ModelBinder.Check(new SourceText(shownAs ?? path, text), new Dictionary<string, double>()))
        );

    /// <summary>From its 'model' line, or else its file.</summary>
    public string Name => Checked.Name;

    /// <summary>What is allowed, yet likely a mistake.</summary>
    public IReadOnlyList<Diagnostic> Warnings => Checked.Warnings;

    internal ModelCache Shapes { get; }

    internal CheckedModel Checked => Shapes.Declared;

    /// <summary>The model's file and the tables that it reads.</summary>
    internal IEnumerable<string> Inputs => Checked.DataFiles.Keys.Prepend(path);

    /// <summary>Of the text, whatever its line ends, and of the tables that it reads.</summary>
    internal string Hash =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    Checked.Source.Text.ReplaceLineEndings("\n") + string.Concat(Checked.DataFiles.Values)
                )
            )
        );

    /// <summary>Reads an .epi file, or an SBML file.</summary>
    public static EpiModel Load(string path)
    {
        bool isXml = Path.GetExtension(path).ToUpperInvariant() is ".XML" or ".SBML";
        string text = isXml ? "" : TextFile.Decode(TextFile.ReadBytes(path, Limits.FileMegabytes));
        return isXml || text.AsSpan().TrimStart() is ['<', '?' or 's', ..]
            ? new(ImportSbml(path), path, $"{path} (as imported)")
            : new(text, path);
    }

    /// <summary>The text of an .epi file for an SBML model. What cannot be carried over is refused, by name and line.</summary>
    public static string ImportSbml(string path) => LargeStack.Run(() => new SbmlImporter(path).ToEpi());

    /// <summary>Reads a model from text. The path names it in diagnostics, and is where <c>read</c> looks from.</summary>
    public static EpiModel Parse(string text, string path = "model.epi") =>
        (text ?? throw new ArgumentNullException(nameof(text))).Length <= Limits.FileMegabytes << 20
            ? new(text, path)
            : throw InputErrors.CannotRead(
                path,
                $"it is larger than the limit of {Limits.FileMegabytes} MB",
                "use dimensions for repeated parts, and 'read' for data"
            );

    /// <summary>Joins the shards of one run into the file that it would have written whole. Returns how many of its runs failed.</summary>
    public static long Merge(IEnumerable<string> shards, string path)
    {
        var set = new ShardSet(shards);
        AtomicFile.Protect(path, set.Paths);
        AtomicFile.Write(path, stream => set.WriteTo(stream, TableFormats.OfFile(path)));
        return set.FailedRuns;
    }

    /// <summary>The errors that only the values reveal, such as keys out of order or a negative start, in the scenario given or else in every one.</summary>
    public IReadOnlyList<Diagnostic> Check(ModelOptions? options = null)
    {
        options ??= new();
        var errors = new List<Diagnostic>();
        foreach (string scenario in Shapes.ScenarioNames(options.Scenario ?? "all"))
        {
            try
            {
                _ = new InitialState(Shapes, options.ForRun().With(run => run.Scenario = scenario));
            }
            catch (EpiLangException failure) when (failure.Kind == FailureKind.Model)
            {
                errors.AddRange(
                    failure
                        .Diagnostics.Where(error => !errors.Exists(known => known.Place == error.Place))
                        .Select(error => error.Within(scenario == "base" ? "" : $"scenario {scenario}"))
                        .ToList()
                );
            }
        }
        return errors;
    }

    /// <summary>Simulates: once, over scenarios or values, or as an ensemble.</summary>
    public RunResult Run(RunOptions? options = null) => StudyRunner.Collect(Plan(options ??= new()), options.Execution);

    /// <summary>Simulates straight into a .csv, .tsv, .json or .parquet file, in bounded memory. With several shards, it writes only the one, counted from 1.</summary>
    public RunReport RunToFile(string path, RunOptions? options = null, int? shard = null, int shards = 1)
    {
        var (format, study) = (TableFormats.OfFile(path), Plan(options ??= new()));
        AtomicFile.Protect(path, Inputs.Append(options.ParametersFile).OfType<string>());
        if (shard is not { } index)
            return AtomicFile.Write(path, stream => RunInto(stream, format, study, options));
        if (index < 1 || index > shards)
            throw InputErrors.BadOption(
                $"there is no shard {index} of {shards}",
                "shards count from 1, as in --shard 1/4"
            );
        return study.Settings.Method.IsStochastic && options.Seed is null && Checked.Settings["seed"] is null
            ? throw InputErrors.BadOption(
                "the shards of a stochastic run must share a seed",
                "add the same --seed to each"
            )
            : ShardWriter.Run(study, Hash, path, options.Execution with { Shard = (index, shards) });
    }

    /// <summary>The differential equations that the flows give.</summary>
    public string ShowEquations(TextFormat format = TextFormat.Text, ModelOptions? options = null) =>
        Show(format, options, view => view.Equations(), (json, _) => json.Equations());

    /// <summary>The exact Jacobian.</summary>
    public string ShowJacobian(TextFormat format = TextFormat.Text, ModelOptions? options = null) =>
        Show(format, options, view => view.Jacobian(), (json, _) => json.Entries(null));

    /// <summary>Implicit Euler's matrix I - hJ. Without a step, text and LaTeX keep h, and JSON takes the model's.</summary>
    public string ShowNewton(TextFormat format = TextFormat.Text, ModelOptions? options = null, double? dt = null) =>
        dt is { } step && SettingRules.Problem("dt", step) is { } problem
            ? throw InputErrors.BadOption($"--dt is {Wording.Number(step)}", problem)
            : Show(
                format,
                options,
                view => view.Newton(dt),
                (json, start) => json.Entries(dt ?? start.Run.Settings.Dt)
            );

    /// <summary>R0, equilibria and their stability, conserved totals and the final size. A Lyapunov function is an expression as in the model.</summary>
    public Analysis Analyze(ModelOptions? options = null, string? lyapunov = null) =>
        LargeStack.Run(() => new Analysis(Analyser.Run(Shapes, options ?? new(), lyapunov)));

    /// <summary>Fits what the model's 'estimate' lines name to the data in a table, by its 'observe' lines.</summary>
    public FitResult Fit(string dataPath, FitOptions? options = null) =>
        LargeStack.Run(() => new FitPlanner(Shapes, dataPath, options ?? new()).Fit());

    /// <summary>SBML Level 3 Version 2, with the strata expanded. Its notes list what SBML cannot hold.</summary>
    public string ExportSbml(ModelOptions? options = null) => Export(options ?? new()).Text;

    /// <summary>Each fixed-step method's error against its step.</summary>
    public ConvergenceResult Converge(ConvergeOptions? options = null) => (options ?? new()).Run(Shapes);

    internal static RunReport RunInto(Stream stream, TableFormat format, Study study, RunOptions options) =>
        StudyRunner.Run(study, study.Feeding(format.Open(stream, study.Schema)), options.Execution);

    internal SbmlExporter Export(ModelOptions options) =>
        LargeStack.Run(() => new SbmlExporter(new InitialState(Shapes, options)));

    internal Study Plan(RunOptions options) => StudyPlanner.Plan(Shapes, options).Study;

    private string Show(
        TextFormat format,
        ModelOptions? options,
        Func<SystemView, List<DocumentPart>> forReader,
        Func<SystemJson, InitialState, string> forProgram
    ) =>
        LargeStack.Run(() =>
        {
            var start = new InitialState(Shapes, options ?? new());
            try
            {
                if (format == TextFormat.Json)
                    return forProgram(new SystemJson(start), start);
            }
            catch (TooLargeException)
            {
                throw SystemJson.TooLarge();
            }
            var passages = forReader(new SystemView(start.Model));
            return DocumentWriter.Write(passages, format);
        });
}
