using System.Text.Json.Nodes;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>The JSON form of a fit.</summary>
internal static class FitJson
{
    /// <summary>Everything but the draws themselves.</summary>
    public static JsonObject Summary(FitResult fit)
    {
        bool isSampled = fit.Estimation.IsSampled;
        var estimates = Json.Object(fit.Estimates.Values, each => each.Name, each => Describe(each, fit));
        return new JsonObject
        {
            ["estimates"] = estimates,
            ["log_likelihood"] = Json.Number(fit.LogLikelihood),
            ["aic"] = Json.Number(fit.Aic),
            ["r0"] = Json.Number(fit.R0),
            ["observations"] = fit.Problem.DataCount,
            ["data"] = fit.DataSummary,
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
        if (fit.Draws is not { } draws)
            return json;

        json["draws"] = Json.Object(draws.Keys, name => name, name => Numbers(draws[name]));

        var dates = new JsonObject();
        foreach (var (name, times) in draws)
        {
            if (fit.OriginOf(name) is { } origin)
                dates[name] = Json.Array(times.Select(time => Date(origin, time)));
        }
        if (dates.Count > 0)
            json[SavedDates.DrawDatesKey] = dates;
        return json;
    }

    private static JsonObject Describe(Estimate estimate, FitResult fit)
    {
        var json = new JsonObject
        {
            ["value"] = estimate.Value,
            ["lower"] = Json.Number(estimate.Lower),
            ["upper"] = Json.Number(estimate.Upper),
        };
        if (fit.OriginOf(estimate.Name) is { } origin)
        {
            json[SavedDates.DateKey] = Date(origin, estimate.Value);
            json[SavedDates.LowerDateKey] = Date(origin, estimate.Lower);
            json[SavedDates.UpperDateKey] = Date(origin, estimate.Upper);
            json[SavedDates.OriginKey] = Date(origin, time: 0);
        }
        if (fit.Estimation.IsSampled)
        {
            json["rhat"] = Json.Number(estimate.RHat);
            json["ess"] = Json.Number(estimate.Ess);
        }
        return json;
    }

    private static JsonValue? Date(DateOnly origin, double time) =>
        double.IsFinite(time) ? JsonValue.Create(RunSettings.DateText(origin, time)) : null;

    private static JsonArray Numbers(double[] values) => Json.Array(values.Select(value => Json.Number(value)));
}
