using System.Globalization;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Words the result of a fit as a short document: the method, a table of estimates, and the fit.</summary>
internal static class FitExplanation
{
    private const int IntervalDigits = 5;
    private const int R0Digits = 4;

    private const string MisfitCaution = "The model does not fit the data, so do not rely on these figures.";

    public static List<DocumentPart> Of(FitResult result)
    {
        bool isSampled = result.Estimation.IsSampled;
        string[] header = isSampled
            ? ["parameter", "value", "lower", "upper", "R-hat", "ESS"]
            : ["parameter", "value", "lower", "upper"];
        DocumentPart[] caution = result.IsMisfit ? [new Paragraph(MisfitCaution)] : [];
        return
        [
            .. caution,
            new Paragraph(result.DataSummary) { IsOneLine = true },
            new Paragraph($"{DescribeMethod(result)}, on {Wording.Count(result.Problem.DataCount, "observation")}."),
            new Listing(header, [.. result.Estimates.Values.Select(estimate => Row(estimate, result))]),
            new Paragraph(DescribeBestFit(result)),
        ];
    }

    private static string DescribeMethod(FitResult result)
    {
        if (result.Estimation.IsSampled)
        {
            var chains = result.Estimation.Chains;
            string draws = Wording.Count(chains[0].Draws.Count, "draw");
            return $"Posterior means and central 95% intervals, from {chains.Count} chains of {draws}";
        }

        bool hasPriors = result.Problem.Parameters.Any(parameter => parameter.Prior is not null);
        return $"{(hasPriors ? "The posterior mode" : "Maximum likelihood")}, with 95% profile intervals";
    }

    private static string[] Row(Estimate estimate, FitResult result)
    {
        var origin = result.OriginOf(estimate.Name);
        string[] row =
        [
            estimate.Name,
            EstimateText.Of(estimate.Value, origin),
            IntervalEnd(estimate.Lower, origin),
            IntervalEnd(estimate.Upper, origin),
        ];
        return result.Estimation.IsSampled ? [.. row, Format(estimate.RHat, "F3"), Format(estimate.Ess, "F0")] : row;
    }

    private static string DescribeBestFit(FitResult result)
    {
        string logLikelihood = Format(result.LogLikelihood, "F4");
        string text = $"At the best fit the log-likelihood is {logLikelihood} and the AIC {Format(result.Aic, "F2")}.";
        return result.R0 is { } r0 ? $"{text} R0 at these values is {Wording.Number(r0, R0Digits)}." : text;
    }

    private static string IntervalEnd(double value, DateOnly? origin) =>
        double.IsFinite(value) ? EstimateText.Of(value, origin, IntervalDigits) : "no limit";

    private static string Format(double? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? "";
}
