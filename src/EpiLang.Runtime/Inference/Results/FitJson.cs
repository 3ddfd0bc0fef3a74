using System.Text.Json.Nodes;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>The JSON form of a fit.</summary>
internal static class FitJson
{
    /// <summary>Everything but the draws themselves.</summary>
    public static JsonObject Summary(FitResult fit)
    {
        bool isSampled = fit.Estimation.IsSampled;
        var estimates = Json.Object(fit.Estimates.Values, each => each.Name, each => Describe(each, isSampled));
        return new JsonObject
        {
            ["estimates"] = estimates,
            ["log_likelihood"] = Json.Number(fit.LogLikelihood),
            ["aic"] = Json.Number(fit.Aic),
            ["r0"] = Json.Number(fit.R0),
            ["observations"] = fit.Problem.DataCount,
            ["gradients"] = fit.Problem.HasSensitivities ? "sensitivities" : "differences",
            ["seed"] = fit.Seed,
            ["divergences"] = isSampled ? fit.Estimation.Chains.Sum(chain => chain.Divergences) : null,
            ["notes"] = Json.Strings(fit.Warnings.Select(warning => warning.Message)),
        };
    }

    /// <summary>The summary, followed by the draws if there are any.</summary>
    public static JsonObject SummaryWithDraws(FitResult fit)
    {
        var json = Summary(fit);
        if (fit.Draws is { } draws)
            json["draws"] = Json.Object(draws.Keys, name => name, name => Numbers(draws[name]));
        return json;
    }

    private static JsonObject Describe(Estimate estimate, bool isSampled)
    {
        var json = new JsonObject
        {
            ["value"] = estimate.Value,
            ["lower"] = Json.Number(estimate.Lower),
            ["upper"] = Json.Number(estimate.Upper),
        };
        if (isSampled)
        {
            json["rhat"] = Json.Number(estimate.RHat);
            json["ess"] = Json.Number(estimate.Ess);
        }
        return json;
    }

    private static JsonArray Numbers(double[] values) => Json.Array(values.Select(value => Json.Number(value)));
}
