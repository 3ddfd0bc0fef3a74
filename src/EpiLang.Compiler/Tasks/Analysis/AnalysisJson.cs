using System.Numerics;
using System.Text.Json.Nodes;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Writes an analysis as JSON, for programs to read.</summary>
internal static class AnalysisJson
{
    public static string Write(EpiLang.Analysis analysis, Findings findings) =>
        Json.Serialize(
            new JsonObject
            {
                ["r0"] = findings.R0 is { } r0 ? OfR0(analysis, r0) : null,
                ["conserved"] = Json.Strings(analysis.Conserved),
                ["changing"] = Json.Array(findings.Conservation.Changing.Select(OfChangingTotal)),
                ["herd_immunity_threshold"] = Json.Number(analysis.HerdImmunityThreshold),
                ["final_size"] = OfNumbers(analysis.FinalSize),
                ["attack_rate_limit"] = Json.Number(findings.FinalSize?.AttackRate),
                ["equilibria"] = Json.Array(analysis.Equilibria.Select(OfEquilibrium)),
                ["lyapunov"] = findings.Lyapunov is { } check ? OfLyapunov(check, findings.Model) : null,
                ["notes"] = Json.Strings(analysis.Notes),
            }
        );

    private static JsonObject OfR0(EpiLang.Analysis analysis, R0Findings r0) =>
        new()
        {
            ["expression"] = analysis.R0Expression,
            ["value"] = r0.Value,
            ["elasticities"] = OfNumbers(analysis.Elasticities),
            ["infected"] = r0.Matrices is null ? null : Json.Strings(r0.Matrices.Labels),
            ["F"] = OfMatrix(r0.Matrices?.F),
            ["V"] = OfMatrix(r0.Matrices?.V),
        };

    private static JsonObject OfChangingTotal(ChangingTotal changing) =>
        new() { ["total"] = TextNotation.Format(changing.Total), ["rate"] = TextNotation.Format(changing.Rate) };

    private static JsonObject OfEquilibrium(Equilibrium equilibrium) =>
        new()
        {
            ["kind"] = equilibrium.IsEndemic switch
            {
                true => "endemic",
                false => "disease-free",
                null => null,
            },
            ["state"] = OfNumbers(equilibrium.State),
            ["expressions"] = OfTexts(equilibrium.Expressions),
            ["eigenvalues"] = equilibrium.Eigenvalues is { } values ? Json.Array(values.Select(OfComplex)) : null,
            ["eigenvalue_expressions"] = Json.Strings(equilibrium.EigenvalueExpressions),
            ["stability"] = equilibrium.Stability?.ToString().ToLowerInvariant(),
        };

    private static JsonObject OfLyapunov(LyapunovCheck check, FrozenModel model) =>
        new()
        {
            ["rate"] = TextNotation.Format(check.Rate),
            ["positive_at"] = check.Counterexample is { } point ? OfNumbers(model.ByName(point.State)) : null,
        };

    private static JsonObject? OfNumbers(IReadOnlyDictionary<string, double>? numbers) =>
        numbers is null ? null : Json.Object(numbers, pair => pair.Key, pair => Json.Number(pair.Value));

    private static JsonObject? OfTexts(IReadOnlyDictionary<string, string>? texts) =>
        texts is null ? null : Json.Object(texts, pair => pair.Key, pair => pair.Value);

    private static JsonArray? OfMatrix(Expr[][]? rows) =>
        rows is null ? null : Json.Array(rows.Select(row => Json.Strings(row.Select(TextNotation.Format))));

    private static JsonArray OfComplex(Complex value) =>
        Json.Array([Json.Number(value.Real), Json.Number(value.Imaginary)]);
}
