using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Tasks.Analysis.ExplanationParts;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Writes an analysis as a document, for a student to read from top to bottom.</summary>
internal static class Explanation
{
    public static List<DocumentPart> Of(Findings findings) =>
        [
            .. R0Explanation.Of(findings),
            .. TotalsSection(findings.Conservation, findings.Model),
            .. EquilibriumExplanation.Of(findings),
            .. FinalSizeSection(findings.FinalSize, findings.Model),
            .. LyapunovSection(findings),
            .. NotesSection(findings),
        ];

    private static IEnumerable<DocumentPart> TotalsSection(Conservation conservation, FrozenModel model)
    {
        var totals = conservation.Totals;
        if (totals.Count == 0 && conservation.Changing.Count == 0)
            yield break;

        var startingValues = model.EvaluatorAt(model.StartingState);
        EquationLine ValueLine(Expr total) =>
            new(SystemDocument.FormulaOf(total), Number(startingValues.Evaluate(total)));
        static EquationLine RateLine(ChangingTotal changing) =>
            new(RateOf(changing.Total), SystemDocument.FormulaOf(changing.Rate));

        yield return new Heading("Totals");
        if (totals.Count > 0)
        {
            string remark = totals.Count > MaxListed ? $" (the first {MaxListed} of {totals.Count})" : "";
            yield return new Paragraph($"Conserved{remark}:");
            yield return new Equations([.. totals.Take(MaxListed).Select(ValueLine)]);
        }

        if (conservation.Changing.Count > 0)
            yield return new Equations([.. conservation.Changing.Take(MaxListed).Select(RateLine)]);
    }

    private static IEnumerable<DocumentPart> FinalSizeSection(FinalSize? finalSize, FrozenModel model)
    {
        if (finalSize is null)
            yield break;

        yield return new Heading("Final size");
        yield return new Paragraph($"From the starting values at {model.DescribeStartTime()}, the epidemic ends at:");
        yield return State(model, finalSize.State);
        if (finalSize.AttackRate is not { } attackRate)
            yield break;

        var r = new Symbol("r", SymbolKind.State).Value;
        var r0 = new Symbol("R0", SymbolKind.Parameter).Value;
        yield return new Paragraph(
            "As the first cases become few, the share r of the susceptible who are ever infected solves:"
        );
        yield return new Equations([
            new EquationLine(SystemDocument.FormulaOf(1 - r), SystemDocument.FormulaOf(Functions.Exp[-r0 * r])),
            new EquationLine(SystemDocument.FormulaOf(r), Number(attackRate)),
        ]);
    }

    private static IEnumerable<DocumentPart> LyapunovSection(Findings findings)
    {
        if (findings.Lyapunov is not { } check)
            return [];

        // Many models have a compartment V, for the vaccinated or the vectors.
        string name = findings.Model.StateNames.Contains("V") ? "Lyapunov" : "V";
        var function = new Symbol(name, SymbolKind.State).Value;
        var formulas = new Equations([
            new EquationLine(SystemDocument.FormulaOf(function), SystemDocument.FormulaOf(check.Function)),
            new EquationLine(RateOf(function), SystemDocument.FormulaOf(check.Rate)),
        ]);
        return [new Heading("Lyapunov function"), formulas, .. LyapunovVerdict(check, findings)];
    }

    private static IEnumerable<DocumentPart> LyapunovVerdict(LyapunovCheck check, Findings findings)
    {
        string region = $"with no state past {Wording.Number(check.Bound)}";
        if (findings.Conservation.Invariants.Count > 0)
            region += ", at the conserved totals";

        if (check.Counterexample is not { } counterexample)
        {
            string count = Wording.Count(LyapunovSampler.SampleCount);
            string unproven =
                $"Its rate of change was positive at none of {count} points tried {region}. "
                + "That is no proof: check the sign of the formula.";
            return [new Paragraph(unproven)];
        }

        string rate = Wording.Number(counterexample.Rate);
        string refuted = $"It is not a Lyapunov function of the whole region {region}: its rate of change is {rate} at";
        return [new Paragraph(refuted), State(findings.Model, counterexample.State)];
    }

    private static IEnumerable<DocumentPart> NotesSection(Findings findings)
    {
        bool IsInR0Section(string note) => note == findings.WhyNoR0 || findings.R0Cautions.Contains(note);

        var notes = findings.Notes.Where(note => !IsInR0Section(note)).ToList();
        if (notes.Count == 0)
            return [];

        return [new Heading("Notes"), .. notes.Select(note => new Paragraph(note))];
    }
}
