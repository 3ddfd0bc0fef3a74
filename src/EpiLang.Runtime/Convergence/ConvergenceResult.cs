using System.Text.Json.Nodes;
using EpiLang.Runtime.Files;

namespace EpiLang;

/// <summary>One method at one step.</summary>
public sealed class StepError
{
    internal StepError(double dt, double? error, long steps, long evaluations, string? note) =>
        (Dt, Error, Steps, Evaluations, Note) = (dt, error, steps, evaluations, note);

    /// <summary>The step.</summary>
    public double Dt { get; }

    /// <summary>The largest absolute error over all steps and quantities, or null if the run failed.</summary>
    public double? Error { get; }

    /// <summary>The steps taken.</summary>
    public long Steps { get; }

    /// <summary>The evaluations of the right-hand side.</summary>
    public long Evaluations { get; }

    /// <summary>Why this step is left out of the order, if it is.</summary>
    public string? Note { get; }
}

/// <summary>How one method's error falls with its step.</summary>
public sealed class MethodErrors
{
    internal MethodErrors(Method method, double? order, IReadOnlyList<StepError> errors) =>
        (Method, Order, Errors) = (method, order, errors);

    /// <summary>The method.</summary>
    public Method Method { get; }

    /// <summary>The slope of log error against log step, or null if fewer than two steps can be used.</summary>
    public double? Order { get; }

    /// <summary>For each step.</summary>
    public IReadOnlyList<StepError> Errors { get; }
}

/// <summary>What <c>epilang converge</c> finds.</summary>
public sealed class ConvergenceResult
{
    internal ConvergenceResult(IReadOnlyList<MethodErrors> methods, bool isExact) =>
        (Methods, IsExact) = (methods, isExact);

    /// <summary>For each method.</summary>
    public IReadOnlyList<MethodErrors> Methods { get; }

    internal bool IsExact { get; }

    /// <summary>As the command writes it.</summary>
    public string ToJson() =>
        Json.Serialize(
            new JsonObject
            {
                ["reference"] = IsExact ? "exact" : "numerical",
                ["methods"] = Json.Array(
                    Methods.Select(each => new JsonObject
                    {
                        ["method"] = each.Method.Name,
                        ["order"] = Json.Number(each.Order),
                        ["errors"] = Json.Array(
                            each.Errors.Select(step => new JsonObject
                            {
                                ["dt"] = step.Dt,
                                ["error"] = Json.Number(step.Error),
                                ["steps"] = step.Steps,
                                ["evaluations"] = step.Evaluations,
                            })
                        ),
                    })
                ),
                ["notes"] = Json.Strings(
                    Methods.SelectMany(each =>
                        each.Errors.Where(step => step.Note is not null)
                            .Select(step =>
                                FormattableString.Invariant($"{each.Method.Name} at dt {step.Dt}: {step.Note}")
                            )
                    )
                ),
            }
        );
}
