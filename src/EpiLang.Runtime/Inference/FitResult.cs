using System.Text.Json.Nodes;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Inference;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang;

/// <summary>One estimated value, with its 95% interval.</summary>
public sealed class Estimate
{
    internal Estimate(string name, double value, double lower, double upper, double? rhat = null, double? ess = null) =>
        (Name, Value, Lower, Upper, RHat, Ess) = (name, value, lower, upper, rhat, ess);

    /// <summary>As --set takes it.</summary>
    public string Name { get; }

    /// <summary>The best fit, or after sampling the posterior mean.</summary>
    public double Value { get; }

    /// <summary>From the profile likelihood, or after sampling the posterior. Infinite where the data set no limit.</summary>
    public double Lower { get; }

    /// <summary>Likewise.</summary>
    public double Upper { get; }

    /// <summary>After sampling: near 1 if the chains agree.</summary>
    public double? RHat { get; }

    /// <summary>After sampling: the effective number of draws.</summary>
    public double? Ess { get; }
}

/// <summary>What <c>epilang fit</c> finds.</summary>
public sealed class FitResult
{
    internal FitResult(FitProblem problem, Fitter fitter, List<Estimate> estimates)
    {
        (Problem, Fitter, Estimates) = (problem, fitter, estimates.ToDictionary(estimate => estimate.Name));
        var objective = fitter.NewObjective();
        objective.Evaluate(fitter.Best.Point);
        LogLikelihood = objective.LogLikelihood;
        Draws =
            fitter.Draws.Count == 0
                ? null
                : problem
                    .Parameters.Index()
                    .ToDictionary(
                        each => each.Item.Name,
                        each =>
                            fitter
                                .Draws.SelectMany(chain => chain.Points)
                                .Select(point => each.Item.ValueAt(point[each.Index]))
                                .ToArray()
                    );
    }

    /// <summary>By name, in the order of the model.</summary>
    public IReadOnlyDictionary<string, Estimate> Estimates { get; }

    /// <summary>With its constants, at the best fit.</summary>
    public double LogLikelihood { get; }

    /// <summary>Akaike's information criterion.</summary>
    public double Aic => 2 * Estimates.Count - 2 * LogLikelihood;

    /// <summary>At the estimated values, if the model has one.</summary>
    public double? R0 { get; internal set; }

    /// <summary>After sampling: each name's draws, chain after chain.</summary>
    public IReadOnlyDictionary<string, double[]>? Draws { get; }

    /// <summary>The seed of the sampling.</summary>
    public ulong? Seed { get; internal init; }

    /// <summary>What calls for care: a bound that was hit, parameters that the data confuse, poor mixing, data left out.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    internal FitProblem Problem { get; }

    internal Fitter Fitter { get; }

    internal int DataCount => Problem.Observed.Sum(observed => observed.Data.Count);

    /// <summary>As the command writes it.</summary>
    public string ToJson() => Json.Serialize(Summary());

    /// <summary>Saves the draws, or else the estimates, as .csv, .tsv or .json, for <c>RunOptions.ParametersFile</c>.</summary>
    public void Save(string path)
    {
        var format = FormatOf(path);
        AtomicFile.CheckIsNotAnInput(path, [Problem.DataPath]);
        if (format == TableFormat.Json)
        {
            var all = Summary();
            if (Draws is not null)
                all["draws"] = Json.Object(
                    Draws,
                    pair => pair.Key,
                    pair => Json.Array(pair.Value.Select(value => Json.Number(value)))
                );
            AtomicFile.WriteText(path, Json.Serialize(all));
            return;
        }
        string[] names = [.. Estimates.Keys];
        var schema = (
            Draws is null
                ? new Schema(
                    [
                        new(ParameterTable.NameColumn, ColumnKind.Label),
                        new(ParameterTable.ValueColumn),
                        new("lower"),
                        new("upper"),
                    ],
                    1,
                    names,
                    null
                )
                : new Schema(
                    [.. ParameterTable.SamplerColumns.Concat(names).Select(name => new Column(name))],
                    3,
                    [],
                    null
                )
        ).RequireUniqueNames();
        var block = new RowBlock(schema.Width);
        foreach (double[] row in Rows())
            Array.ConvertAll(row, value => double.IsFinite(value) ? value : double.NaN).CopyTo(block.Append());
        AtomicFile.Write(path, stream =>
        {
            var sink = format.Open(stream, schema);
            sink.Encode(block);
            sink.Write(block);
            sink.Finish();
        });
    }

    internal static TableFormat FormatOf(string path) =>
        TableFormats.Find(Path.GetExtension(path)) is { } format and not TableFormat.Parquet
            ? format
            : throw InputErrors.BadOption(
                $"'{path}' is not a format that a fit is saved in",
                "end its name with .csv, .tsv or .json"
            );

    private IEnumerable<double[]> Rows() =>
        Draws is null
            ? Estimates.Values.Select((estimate, k) => new[] { k, estimate.Value, estimate.Lower, estimate.Upper })
            : Fitter.Draws.SelectMany(
                (chain, c) =>
                    chain.Points.Select(
                        (point, d) =>
                            (double[])
                                [
                                    c + 1,
                                    d + 1,
                                    chain.LogDensities[d]
                                        - point
                                            .Select((u, k) => Math.Log(Problem.Parameters[k].Stretch(u).Slope))
                                            .Sum(),
                                    .. Problem.ValuesAt(point),
                                ]
                    )
            );

    private JsonObject Summary() =>
        new()
        {
            ["estimates"] = Json.Object(
                Estimates.Values,
                estimate => estimate.Name,
                estimate =>
                {
                    var item = new JsonObject
                    {
                        ["value"] = estimate.Value,
                        ["lower"] = Json.Number(estimate.Lower),
                        ["upper"] = Json.Number(estimate.Upper),
                    };
                    if (Draws is not null)
                        (item["rhat"], item["ess"]) = (Json.Number(estimate.RHat), Json.Number(estimate.Ess));
                    return item;
                }
            ),
            ["log_likelihood"] = Json.Number(LogLikelihood),
            ["aic"] = Json.Number(Aic),
            ["r0"] = Json.Number(R0),
            ["observations"] = DataCount,
            ["gradients"] = Problem.HasTangents ? "sensitivities" : "differences",
            ["seed"] = Seed,
            ["divergences"] = Draws is null ? null : Fitter.Draws.Sum(chain => chain.Divergences),
            ["notes"] = Json.Strings(Warnings.Select(warning => warning.Message)),
        };
}
