using System.Numerics;
using System.Text.Json.Nodes;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Files;

namespace EpiLang;

/// <summary>What linearisation says of an equilibrium.</summary>
public enum Stability
{
    /// <summary>Every eigenvalue has a negative real part.</summary>
    Stable,

    /// <summary>One has a positive real part.</summary>
    Unstable,

    /// <summary>The largest real part is 0, which gives no verdict.</summary>
    Critical,
}

/// <summary>A state at which nothing changes.</summary>
public sealed class Equilibrium
{
    internal Equilibrium(SteadyState steady, IReadOnlyList<(int Position, string Name)> names)
    {
        (IsEndemic, Eigenvalues, Stability) = (steady.IsEndemic, steady.Eigenvalues, steady.Stability);
        State = names.ToDictionary(each => each.Name, each => steady.State[each.Position]);
        Expressions = steady.Formulas is { } formulas
            ? names.ToDictionary(each => each.Name, each => TextNotation.Format(formulas[each.Position]))
            : null;
        EigenvalueExpressions = [.. steady.EigenvalueFormulas.Select(TextNotation.Format)];
    }

    /// <summary>Whether anybody is infected; null in a model without infection.</summary>
    public bool? IsEndemic { get; }

    /// <summary>The value of each compartment and state.</summary>
    public IReadOnlyDictionary<string, double> State { get; }

    /// <summary>The same as formulas, if they were found.</summary>
    public IReadOnlyDictionary<string, string>? Expressions { get; }

    /// <summary>Without the conserved directions, the largest real part first. Null for a large model.</summary>
    public IReadOnlyList<Complex>? Eigenvalues { get; }

    /// <summary>Null if it is not known.</summary>
    public Stability? Stability { get; }

    internal IReadOnlyList<string> EigenvalueExpressions { get; }
}

/// <summary>What <c>epilang analyze</c> finds. What does not apply is null, with the reason in <see cref="Notes"/>.</summary>
public sealed class Analysis
{
    private readonly Findings found;

    internal Analysis(Findings found)
    {
        this.found = found;
        var names = found.Subject.Names.Index().ToList();
        R0Expression = found.R0?.Formula is { } formula ? TextNotation.Format(formula) : null;
        Elasticities = found.R0?.Elasticities.ToDictionary(each => each.Name, each => each.Value + 0.0) ?? [];
        Conserved = found.Conservation.Totals.ConvertAll(TextNotation.Format);
        Equilibria = found.Equilibria.ConvertAll(steady => new Equilibrium(
            steady,
            names.FindAll(each => !found.Conservation.IsCounter[each.Index])
        ));
        FinalSize = found.FinalSize is { } end
            ? names.ToDictionary(each => each.Item, each => end.State[each.Index])
            : null;
        Document = new Explanation(found).All();
    }

    /// <summary>The basic reproduction number.</summary>
    public double? R0 => found.R0?.Value;

    /// <summary>R0 as a formula in the parameters.</summary>
    public string? R0Expression { get; }

    /// <summary>The relative change of R0 for a relative change of each parameter.</summary>
    public IReadOnlyDictionary<string, double> Elasticities { get; }

    /// <summary>1 - 1/R0, or 0 below the threshold, where there is one susceptible class.</summary>
    public double? HerdImmunityThreshold => found.HerdImmunity;

    /// <summary>The totals that never change.</summary>
    public IReadOnlyList<string> Conserved { get; }

    /// <summary>The disease-free ones first.</summary>
    public IReadOnlyList<Equilibrium> Equilibria { get; }

    /// <summary>The state at which the epidemic ends.</summary>
    public IReadOnlyDictionary<string, double>? FinalSize { get; }

    /// <summary>What was assumed, and why something is missing.</summary>
    public IReadOnlyList<string> Notes => found.Subject.Notes;

    internal List<DocumentPart> Document { get; }

    /// <summary>As the command writes it.</summary>
    public string Write(TextFormat format = TextFormat.Text) =>
        format == TextFormat.Json ? Json.Serialize(ToJson()) : DocumentWriter.Write(Document, format);

    private static JsonObject? Numbers(IEnumerable<KeyValuePair<string, double>>? values) =>
        values is null ? null : Json.Object(values, pair => pair.Key, pair => Json.Number(pair.Value));

    private static JsonArray? Grid(Expr[][]? cells) =>
        cells is null ? null : Json.Array(cells.Select(row => Json.Strings(row.Select(TextNotation.Format))));

    private JsonObject ToJson() =>
        new()
        {
            ["r0"] = found.R0 is not { } r0
                ? null
                : new JsonObject
                {
                    ["expression"] = R0Expression,
                    ["value"] = r0.Value,
                    ["elasticities"] = Numbers(Elasticities),
                    ["infected"] = r0.Matrices is null ? null : Json.Strings(r0.Matrices.Labels),
                    ["F"] = Grid(r0.Matrices?.F),
                    ["V"] = Grid(r0.Matrices?.V),
                },
            ["conserved"] = Json.Strings(Conserved),
            ["changing"] = Json.Array(
                found.Conservation.Changing.Select(each => new JsonObject
                {
                    ["total"] = TextNotation.Format(each.Total),
                    ["rate"] = TextNotation.Format(each.Rate),
                })
            ),
            ["herd_immunity_threshold"] = Json.Number(HerdImmunityThreshold),
            ["final_size"] = Numbers(FinalSize),
            ["attack_rate_limit"] = Json.Number(found.FinalSize?.Attack),
            ["equilibria"] = Json.Array(
                Equilibria.Select(each => new JsonObject
                {
                    ["kind"] = each.IsEndemic switch
                    {
                        true => "endemic",
                        false => "disease-free",
                        null => null,
                    },
                    ["state"] = Numbers(each.State),
                    ["expressions"] = each.Expressions is null
                        ? null
                        : Json.Object(each.Expressions, pair => pair.Key, pair => pair.Value),
                    ["eigenvalues"] = each.Eigenvalues is null
                        ? null
                        : Json.Array(
                            each.Eigenvalues.Select(value =>
                                Json.Array([Json.Number(value.Real), Json.Number(value.Imaginary)])
                            )
                        ),
                    ["eigenvalue_expressions"] = Json.Strings(each.EigenvalueExpressions),
                    ["stability"] = each.Stability?.ToString().ToLowerInvariant(),
                })
            ),
            ["lyapunov"] = found.Lyapunov is not { } check
                ? null
                : new JsonObject
                {
                    ["rate"] = TextNotation.Format(check.Rate),
                    ["positive_at"] = Numbers(
                        check.Witness is { } point ? found.Subject.Names.Zip(point, KeyValuePair.Create) : null
                    ),
                },
            ["notes"] = Json.Strings(Notes),
        };
}
