using System.Globalization;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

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
            new Paragraph($"{DescribeMethod(result)}, on {Wording.Count(result.Problem.DataCount, "observation")}."),
            new Listing(header, [.. result.Estimates.Values.Select(estimate => Row(estimate, isSampled))]),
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

    private static string[] Row(Estimate estimate, bool isSampled)
    {
        string[] row =
        [
            estimate.Name,
            Wording.Number(estimate.Value),
            IntervalEnd(estimate.Lower),
            IntervalEnd(estimate.Upper),
        ];
        return isSampled ? [.. row, Format(estimate.RHat, "F3"), Format(estimate.Ess, "F0")] : row;
    }

    private static string DescribeBestFit(FitResult result)
    {
        string logLikelihood = Format(result.LogLikelihood, "F4");
        string text = $"At the best fit the log-likelihood is {logLikelihood} and the AIC {Format(result.Aic, "F2")}.";
        return result.R0 is { } r0 ? $"{text} R0 at these values is {Wording.Number(r0, R0Digits)}." : text;
    }

    private static string IntervalEnd(double value) =>
        double.IsFinite(value) ? Wording.Number(value, IntervalDigits) : "no limit";

    private static string Format(double? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? "";
}
