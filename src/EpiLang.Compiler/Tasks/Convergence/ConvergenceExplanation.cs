using System.Globalization;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Convergence;

/// <summary>The result of a convergence study, for a reader.</summary>
internal static class ConvergenceExplanation
{
    private static readonly string[] Header = ["method", "order", "dt", "error", "steps", "work", ""];

    public static List<DocumentPart> Of(ConvergenceResult result)
    {
        string reference = result.IsExact
            ? "the exact solution"
            : $"a solution with rtol {Wording.Number(ConvergenceStudy.ReferenceRtol)}";
        var introduction = new Paragraph(
            $"The largest error over all steps, against {reference}. "
                + "The order is the slope of log error against log step; "
                + "the work is the evaluations of the right-hand side."
        );
        return [introduction, new Listing(Header, [.. result.Methods.SelectMany(Rows)])];
    }

    /// <summary>A row for each step. Only the first names the method and its order.</summary>
    private static IEnumerable<string[]> Rows(MethodErrors method)
    {
        string order = method.Order?.ToString("F2", CultureInfo.InvariantCulture) ?? "-";
        string[] lead = [method.Method.Name, order];
        foreach (var step in method.Errors)
        {
            string[] outcome = step.Error is { } error
                ? [Wording.Number(error), Wording.Count(step.Steps), Wording.Count(step.Evaluations)]
                : ["failed", "", ""];
            yield return [.. lead, Wording.Number(step.Dt), .. outcome, step.Note ?? ""];
            lead = ["", ""];
        }
    }
}
