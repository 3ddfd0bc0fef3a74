using System.Text.Json.Nodes;
using EpiLang.Runtime.Files;

namespace EpiLang;

/// <summary>What <c>epilang converge</c> finds.</summary>
public sealed class ConvergenceResult
{
    internal ConvergenceResult(IReadOnlyList<MethodErrors> methods, bool isExact)
    {
        Methods = methods;
        IsExact = isExact;
    }

    /// <summary>The errors of each method.</summary>
    public IReadOnlyList<MethodErrors> Methods { get; }

    /// <summary>Whether the errors are measured against an exact solution, rather than a numerical one.</summary>
    internal bool IsExact { get; }

    /// <summary>The result as the command writes it in JSON.</summary>
    public string ToJson()
    {
        var json = new JsonObject
        {
            ["reference"] = IsExact ? "exact" : "numerical",
            ["methods"] = Json.Array(Methods.Select(DescribeMethod)),
            ["notes"] = Json.Strings(Methods.SelectMany(NotesOf)),
        };
        return Json.Serialize(json);
    }

    private static JsonObject DescribeMethod(MethodErrors errors) =>
        new()
        {
            ["method"] = errors.Method.Name,
            ["order"] = Json.Number(errors.Order),
            ["errors"] = Json.Array(errors.Errors.Select(DescribeStep)),
        };

    private static JsonObject DescribeStep(StepError step) =>
        new()
        {
            ["dt"] = step.Dt,
            ["error"] = Json.Number(step.Error),
            ["steps"] = step.Steps,
            ["evaluations"] = step.Evaluations,
        };

    private static IEnumerable<string> NotesOf(MethodErrors errors)
    {
        foreach (var step in errors.Errors)
        {
            if (step.Note is not null)
                yield return FormattableString.Invariant($"{errors.Method.Name} at dt {step.Dt}: {step.Note}");
        }
    }
}
