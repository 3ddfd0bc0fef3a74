using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Showing;

namespace EpiLang;

/// <summary>
/// What <c>epilang analyze</c> finds. What does not apply is null, with the reason in <see cref="Notes"/>.
/// </summary>
public sealed class Analysis
{
    private readonly Findings findings;

    // Formulas are printed here and not on demand, since the caller provides the large stack that this needs.
    internal Analysis(Findings findings)
    {
        this.findings = findings;
        R0Expression = findings.R0?.Formula is { } formula ? TextNotation.Format(formula.Expression) : null;
        Elasticities = ByParameter(findings.R0?.Elasticities ?? []);
        Conserved = [.. findings.Conservation.Totals.Select(TextNotation.Format)];
        Equilibria = [.. findings.Equilibria.Select(steady => new Equilibrium(steady, findings))];
        FinalSize = findings.FinalSize is { } finalSize ? findings.Model.ByName(finalSize.State) : null;
        Document = Explanation.Of(findings);
    }

    /// <summary>The basic reproduction number.</summary>
    public double? R0 => findings.R0?.Value;

    /// <summary>R0 as a formula in the parameters.</summary>
    public string? R0Expression { get; }

    /// <summary>The relative change of R0 for a relative change of each parameter.</summary>
    public IReadOnlyDictionary<string, double> Elasticities { get; }

    /// <summary>1 - 1/R0, or 0 below the threshold, where there is one susceptible class.</summary>
    public double? HerdImmunityThreshold => findings.HerdImmunityThreshold;

    /// <summary>The totals that never change.</summary>
    public IReadOnlyList<string> Conserved { get; }

    /// <summary>The equilibria that were found, with the disease-free ones first.</summary>
    public IReadOnlyList<Equilibrium> Equilibria { get; }

    /// <summary>The state at which the epidemic ends.</summary>
    public IReadOnlyDictionary<string, double>? FinalSize { get; }

    /// <summary>What was assumed, and why something is missing.</summary>
    public IReadOnlyList<string> Notes => findings.Notes;

    internal List<DocumentPart> Document { get; }

    /// <summary>The analysis as the command writes it.</summary>
    public string Write(TextFormat format = TextFormat.Text) =>
        format == TextFormat.Json ? AnalysisJson.Write(this, findings) : DocumentWriter.Write(Document, format);

    // Adding 0 turns -0 into 0.
    private static Dictionary<string, double> ByParameter(IEnumerable<Elasticity> elasticities) =>
        elasticities.ToDictionary(elasticity => elasticity.Parameter, elasticity => elasticity.Value + 0.0);
}
