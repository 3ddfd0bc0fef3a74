using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Convergence;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang;

/// <summary>The flags of <c>epilang converge</c>.</summary>
public sealed class ConvergeOptions : ModelOptions
{
    /// <summary>By default, the four deterministic methods with a fixed step.</summary>
    public IReadOnlyList<Method>? Methods { get; set; }

    /// <summary>The steps to try.</summary>
    public IReadOnlyList<double>? Steps { get; set; }

    /// <summary>Exact solutions in terms of t and the parameters, by the name of the quantity. Without any, a tight solution is the reference.</summary>
    public IDictionary<string, string> Exact { get; init; } = new OrderedDictionary<string, string>();

    internal ConvergenceResult Run(ModelCache shapes)
    {
        shapes.OneScenario(this);
        var methods = Methods ?? [Method.Euler, Method.Heun, Method.Rk4, Method.ImplicitEuler];
        foreach (var method in methods.Where(method => !method.HasFixedStep || method.IsStochastic))
            throw InputErrors.BadOption(
                $"the method {method.Name} has no error to measure against a fixed step",
                "choose from euler, heun, rk4 and implicit-euler"
            );
        if (Steps?.Any(step => SettingRules.Problem("dt", step) is not null) == true)
            throw InputErrors.BadOption("a step must be a number above 0", "write --dt 0.1,0.05,0.01");

        Study Plan(Method method) =>
            StudyPlanner
                .Plan(
                    shapes,
                    ForRun().With(run => (run.Method, run.Table, run.Every) = (method, Table.Series, double.MaxValue)),
                    Columns
                )
                .Study;
        var subjects = methods.Distinct().Select(Plan).ToList();
        if (subjects is not [{ Settings.Span: > 0 and var span }, ..])
            throw InputErrors.BadOption(
                "there is no method to try, or the run has no length",
                "give a method, and a later --to"
            );
        return new ConvergenceStudy(subjects, Exact.Count > 0 ? null : Plan(Method.Auto), Cancellation).Run(
            Steps ?? ConvergenceStudy.DefaultSteps(span)
        );
    }

    private List<ColumnFamily> Columns(CheckedModel model) =>
        Exact.Count == 0
            ? [.. model.States.Select(state => NameSelector.Whole(state).AsColumns())]
            :
            [
                .. Exact.SelectMany(pair =>
                {
                    var (quantity, exact) = (
                        NameSelector.Column(model, pair.Key).AsColumns(),
                        ModelBinder.Expression(model, "--exact", pair.Value)
                    );
                    return quantity.Indices.Length > 0 || exact.DependsOn(Depends.State)
                        ? throw InputErrors.BadOption(
                            $"the exact solution of '{pair.Key}' must be of one quantity, in terms of t and the parameters",
                            "write it as in --exact \"y=exp(t^2)\""
                        )
                        : new[]
                        {
                            quantity,
                            quantity with
                            {
                                Names = quantity.Names with { Name = $"exact({pair.Key})" },
                                Value = exact,
                            },
                        };
                }),
            ];
}
