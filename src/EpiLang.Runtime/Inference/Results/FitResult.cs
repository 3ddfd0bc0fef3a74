using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>What <c>epilang fit</c> finds.</summary>
public sealed class FitResult
{
    internal FitResult(FitProblem problem, Estimation estimation)
    {
        Problem = problem;
        Estimation = estimation;
        Estimates = estimation.Estimates.ToDictionary(estimate => estimate.Name);
        Draws = estimation.IsSampled ? DrawsByName(problem, estimation.Chains) : null;
    }

    /// <summary>The estimates by name, in the order of the model.</summary>
    public IReadOnlyDictionary<string, Estimate> Estimates { get; }

    /// <summary>The log-likelihood at the best fit, including its normalising constants.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>Akaike's information criterion.</summary>
    public double Aic => 2 * Estimates.Count - 2 * LogLikelihood;

    /// <summary>R0 at the estimated values, if the model has one.</summary>
    public double? R0 { get; internal init; }

    /// <summary>After sampling, the draws for each name, one chain after another.</summary>
    public IReadOnlyDictionary<string, double[]>? Draws { get; }

    /// <summary>After sampling, the seed that repeats the draws.</summary>
    public ulong? Seed { get; internal init; }

    /// <summary>
    /// What calls for care: a bound that was hit, parameters that the data cannot tell apart, poor mixing, or data that
    /// were left out. If the model does not fit the data, that comes first, with the code EPI0609.
    /// </summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    /// <summary>Whether the data lie far outside the band of the best fit. The first warning then says so.</summary>
    internal bool IsMisfit => Warnings is [{ Code: Misfit.Code }, ..];

    /// <summary>One line on the rows that were used: their number, period and spacing, and the skips.</summary>
    internal string DataSummary { get; init; } = "";

    internal FitProblem Problem { get; }

    internal Estimation Estimation { get; }

    /// <summary>The model, the tables that it reads and the data, which saving must not replace.</summary>
    internal IReadOnlyList<string> InputPaths { get; set; } = [];

    /// <summary>The token of the request for this fit, which also stops the predictions that follow it.</summary>
    internal CancellationToken Cancellation { get; init; }

    /// <summary>The result as the command writes it in JSON.</summary>
    public string ToJson() => Json.Serialize(FitJson.Summary(this));

    /// <summary>
    /// Saves the draws, or else the estimates, as .csv, .tsv or .json, for <c>RunOptions.ParametersFile</c>.
    /// </summary>
    public void Save(string path)
    {
        var format = FormatOf(path);
        AtomicFile.CheckIsNotAnInput(path, InputPaths);
        FitFile.Write(this, path, format);
    }

    /// <summary>The date of t = 0 if this estimate is declared as a date, and otherwise null.</summary>
    internal DateOnly? OriginOf(string name) => Problem.Parameters.First(parameter => parameter.Name == name).Origin;

    /// <summary>The format that <see cref="Save"/> gives a file of this name.</summary>
    internal static TableFormat FormatOf(string path)
    {
        var format = TableFormats.Find(Path.GetExtension(path));
        if (format is { } named && named.IsText())
            return named;
        if (format is null && Destination.Of(path).IsStream)
            return TableFormat.Csv;

        string problem = $"'{path}' is not a format that a fit is saved in";
        throw InputErrors.BadOption(problem, "end its name with .csv, .tsv or .json");
    }

    private static Dictionary<string, double[]> DrawsByName(FitProblem problem, IReadOnlyList<Chain> chains)
    {
        var draws = new Dictionary<string, double[]>();
        for (int k = 0; k < problem.ParameterCount; k++)
            draws.Add(problem.Parameters[k].Name, [.. chains.SelectMany(chain => chain.ValuesOf(problem, k))]);
        return draws;
    }
}
