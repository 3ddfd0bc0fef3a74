using System.Numerics;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Tasks.Analysis.ExplanationParts;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The sections of an <see cref="Explanation"/> on the equilibria, with one heading for each.</summary>
internal static class EquilibriumExplanation
{
    public static IEnumerable<DocumentPart> Of(Findings findings)
    {
        if (findings.Equilibria.Count == 0)
            return [new Heading("Equilibria"), new Paragraph("None was found.")];

        List<DocumentPart> parts = [.. findings.Equilibria.SelectMany(equilibrium => Section(equilibrium, findings))];

        bool wasEndemicSought = findings.R0 is not null && findings.Model.StateCount <= EquilibriumSearch.MaxStates;
        if (wasEndemicSought && findings.Equilibria.All(equilibrium => equilibrium.IsEndemic == false))
            parts.Add(new Paragraph("No endemic equilibrium was found."));

        return parts;
    }

    private static List<DocumentPart> Section(SteadyState equilibrium, Findings findings)
    {
        var conservation = findings.Conservation;
        List<DocumentPart> parts =
        [
            new Heading(Title(equilibrium)),
            State(findings.Model, equilibrium.State, equilibrium.Formulas, isHidden: conservation.IsCounter),
        ];

        if (equilibrium.Eigenvalues is { Length: > 0 } eigenvalues)
            parts.Add(DescribeEigenvalues(eigenvalues, equilibrium.Stability, conservation));

        var formulaLines = EigenvalueFormulaLines(equilibrium, findings.Model);
        if (formulaLines.Count > 0)
            parts.Add(new Equations(formulaLines));

        if (equilibrium.IsAt(findings.DiseaseFree) && findings.R0?.Formula?.Thresholds is { Count: > 0 } thresholds)
            parts.AddRange(InvasionConditions(thresholds));

        return parts;
    }

    private static string Title(SteadyState equilibrium)
    {
        string kind = equilibrium.IsEndemic switch
        {
            true => "Endemic equilibrium",
            false => "Disease-free equilibrium",
            null => "Equilibrium",
        };
        return equilibrium.Stability is { } stability ? $"{kind}: {stability.ToString().ToLowerInvariant()}" : kind;
    }

    private static Paragraph DescribeEigenvalues(Complex[] eigenvalues, Stability? stability, Conservation conservation)
    {
        string label =
            conservation.Invariants.Count > 0 ? "Eigenvalues, without the conserved directions" : "Eigenvalues";
        var oneOfEachPair = eigenvalues.Where(value => value.Imaginary >= 0);
        string list = Wording.List(oneOfEachPair.Select(FormatEigenvalue), maxItems: MaxListed);
        string verdict = stability switch
        {
            Stability.Stable => "Every real part is negative.",
            Stability.Unstable => "A real part is positive.",
            _ => "The largest real part is 0, so linearisation gives no verdict.",
        };
        return new Paragraph($"{label}: {list}. {verdict}{DescribeSpiral(eigenvalues, stability)}");
    }

    private static string FormatEigenvalue(Complex value) =>
        value.Imaginary == 0
            ? Wording.Number(value.Real)
            : $"{Wording.Number(value.Real)} +/- {Wording.Number(value.Imaginary)}i";

    private static string DescribeSpiral(Complex[] eigenvalues, Stability? stability)
    {
        // Unless solutions approach the state, the leading eigenvalue hides the others.
        var visible = stability == Stability.Stable ? eigenvalues : eigenvalues[..1];
        int index = Array.FindIndex(visible, value => value.Imaginary > 0);
        if (index < 0)
            return "";

        double growthRate = visible[index].Real;
        string period = Wording.Number(Math.Tau / visible[index].Imaginary, RoughDigits);
        if (growthRate == 0)
            return $" Nearby solutions spiral with the period {period}.";

        string verb = growthRate < 0 ? "shrink" : "grow";
        string time = Wording.Number(1 / Math.Abs(growthRate), RoughDigits);
        return $" Nearby solutions spiral with the period {period}, and {verb} by a factor of e in the time {time}.";
    }

    private static List<EquationLine> EigenvalueFormulaLines(SteadyState equilibrium, FrozenModel model)
    {
        var values = model.EvaluatorAt(equilibrium.State);
        var lines = new List<EquationLine>();
        foreach (var formula in equilibrium.EigenvalueFormulas.Where(formula => !formula.IsNumber).Take(MaxListed))
            lines.Add(new EquationLine(Name($"lambda{lines.Count + 1}"), WithValue(formula, values.Evaluate(formula))));
        return lines;
    }

    private static IEnumerable<DocumentPart> InvasionConditions(IReadOnlyList<Threshold> thresholds)
    {
        static EquationLine Inequality(Threshold threshold) =>
            new(SystemDocument.FormulaOf(threshold.Left), SystemDocument.FormulaOf(threshold.Right), Relation: "<");

        string introduction =
            thresholds.Count > 1
                ? "The infection cannot invade it when all of these hold, and can when one is reversed:"
                : "The infection cannot invade it when this holds, and can when it is reversed:";
        return [new Paragraph(introduction), new Equations([.. thresholds.Select(Inequality)])];
    }
}
