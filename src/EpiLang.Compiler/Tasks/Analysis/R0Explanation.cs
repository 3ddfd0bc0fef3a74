using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Tasks.Analysis.ExplanationParts;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The section of an <see cref="Explanation"/> on R0: its value, F and V, and elasticities.</summary>
internal static class R0Explanation
{
    // An R0 this close to 1 differs from it only by numerical error.
    private const double ThresholdTolerance = 1e-9;

    private const string Definition =
        "R0 is the spectral radius of F times the inverse of V at the disease-free state, "
        + "where F holds the rates of new infections and V those of moving on.";

    public static IEnumerable<DocumentPart> Of(Findings findings)
    {
        var heading = new Heading("Basic reproduction number");
        if (findings.R0 is not { } r0)
            return [heading, new Paragraph(findings.WhyNoR0 ?? "")];

        var value = r0.Formula is { } formula ? WithValue(formula.Expression, r0.Value) : Number(r0.Value);
        return
        [
            heading,
            new Equations(Name("R0"), value),
            new Paragraph($"{Meaning(r0.Value)}{HerdImmunity(findings.HerdImmunityThreshold)} {Definition}"),
            .. findings.R0Cautions.Select(caution => new Paragraph(caution)),
            .. Matrices(r0.Matrices),
            .. ElasticityTable(r0.Elasticities),
        ];
    }

    private static string Meaning(double r0)
    {
        if (Math.Abs(r0 - 1) < ThresholdTolerance)
            return "R0 is 1, so the model is at its threshold.";

        return r0 > 1
            ? "R0 is above 1, so a few cases in the disease-free state start an epidemic."
            : "R0 is below 1, so a few cases in the disease-free state die out.";
    }

    private static string HerdImmunity(double? threshold) =>
        threshold > 0
            ? $" The herd-immunity threshold, 1 - 1/R0, is {Wording.Number(100 * threshold.Value, RoughDigits)}%."
            : "";

    private static IEnumerable<DocumentPart> Matrices(NextGenerationFormulas? matrices) =>
        matrices is null
            ? []
            : [Labelled("F", matrices.F, matrices.Labels), Labelled("V", matrices.V, matrices.Labels)];

    private static Matrix Labelled(string name, Expr[][] entries, string[] labels)
    {
        static Formula? Cell(Expr entry) => entry.IsZero ? null : SystemDocument.FormulaOf(entry);

        Formula CellName(int row, int column) =>
            notation => notation.Name(name, [notation.Words(labels[row]), notation.Words(labels[column])]);

        return new Matrix(name, labels, Array.ConvertAll(entries, row => Array.ConvertAll(row, Cell)), CellName);
    }

    private static IEnumerable<DocumentPart> ElasticityTable(IReadOnlyList<Elasticity> elasticities)
    {
        List<string[]> rows = [.. elasticities.Where(elasticity => elasticity.Value != 0).Select(ElasticityRow)];
        if (rows.Count == 0)
            return [];

        string text = "A parameter's elasticity is the change of R0, in percent, when that parameter grows by 1%.";
        var withoutEffect = elasticities.Where(elasticity => elasticity.Value == 0).ToList();
        if (withoutEffect.Count > 0)
            text += $" It is 0 for {Wording.List(withoutEffect.Select(elasticity => elasticity.Parameter))}.";

        return [new Paragraph(text), new Listing(["parameter", "elasticity"], rows)];
    }

    private static string[] ElasticityRow(Elasticity elasticity)
    {
        string plus = elasticity.Value > 0 ? "+" : "";
        return [elasticity.Parameter, plus + Wording.Number(elasticity.Value, RoughDigits)];
    }
}
