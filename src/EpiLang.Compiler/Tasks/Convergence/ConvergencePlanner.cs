using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Compiler.Tasks.Convergence;

/// <summary>Turns the options of <c>converge</c> into a study for each method, and runs the comparison.</summary>
internal static class ConvergencePlanner
{
    private static readonly Method[] DefaultMethods = [Method.Euler, Method.Heun, Method.Rk4, Method.ImplicitEuler];

    /// <summary>The default steps are the largest one divided by each of these.</summary>
    private static readonly double[] StepDivisors = [1, 2, 5, 10];

    public static ConvergenceResult Run(ModelCache cache, ConvergeOptions options)
    {
        var methods = options.Methods ?? DefaultMethods;
        ScenarioNames.ParseOne(cache.Declared, options.Scenario);
        CheckMethods(methods);
        if (options.Steps?.Any(step => SettingRules.RemedyIfInvalid("dt", step) is not null) == true)
            throw InputErrors.BadOption("a step must be a number above 0", "write --dt 0.1,0.05,0.01");

        var studies = methods.Distinct().Select(method => Plan(cache, options, method)).ToList();
        if (studies.Count == 0 || studies[0].Settings.Span == 0)
        {
            const string problem = "there is no method to try, or the run has no length";
            throw InputErrors.BadOption(problem, "give a method, and a later --to");
        }

        var reference = options.Exact.Count > 0 ? null : Plan(cache, options, Method.Auto);
        var steps = options.Steps ?? DefaultSteps(studies[0].Settings.Span);
        return new ConvergenceStudy(studies, reference, options.Cancellation).Run(steps);
    }

    private static void CheckMethods(IEnumerable<Method> methods)
    {
        foreach (var method in methods)
        {
            if (!method.HasFixedStep || method.IsStochastic)
            {
                throw InputErrors.BadOption(
                    $"the method {method.Name} has no error to measure against a fixed step",
                    "choose from euler, heun, rk4 and implicit-euler"
                );
            }
        }
    }

    /// <summary>The largest is 1, or for a short run the power of ten that gives it ten steps or more.</summary>
    private static double[] DefaultSteps(double span)
    {
        const double fewestSteps = 10;
        const double rounding = 1e-9;
        double largest = span >= fewestSteps ? 1 : Math.Pow(10, Math.Floor(Math.Log10(span / fewestSteps) + rounding));

        // As 1 over a whole number, each is the double that its decimal would be read as.
        return Array.ConvertAll(StepDivisors, divisor => 1 / Math.Round(divisor / largest));
    }

    private static Study Plan(ModelCache cache, ConvergeOptions options, Method method)
    {
        var run = options.ToRunOptions();
        run.Method = method;
        run.Table = Table.Series;

        // The comparison sets the spacing of rows to each step in turn.
        run.Every = double.MaxValue;

        string key = string.Join('\n', ["converge", .. options.Exact.Select(pair => $"{pair.Key}\n{pair.Value}")]);
        var columns = new ColumnChoice(key, model => new ColumnSet(ComparedColumns(model, options.Exact)));
        return StudyPlanner.Create(cache, run).Plan(columns);
    }

    /// <summary>
    /// The states; or, where exact solutions are given, each of their quantities followed by its solution.
    /// </summary>
    private static List<ColumnFamily> ComparedColumns(CheckedModel model, IDictionary<string, string> exactSolutions)
    {
        if (exactSolutions.Count == 0)
            return [.. model.States.Select(state => NameSelector.SelectWhole(state).AsColumns())];

        var columns = new List<ColumnFamily>();
        foreach (var (name, formula) in exactSolutions)
        {
            var quantity = NameSelector.SelectColumn(model, name).AsColumns();
            var exact = ModelBinder.BindExpression(model, "--exact", formula);
            if (quantity.Indices.Length > 0 || exact.DependsOn(Depends.State))
            {
                throw InputErrors.BadOption(
                    $"the exact solution of '{name}' must be of one quantity, in terms of t and the parameters",
                    "write it as in --exact \"y=exp(t^2)\""
                );
            }

            var exactNames = quantity.Names with { Name = $"exact({name})" };
            columns.AddRange(quantity, quantity with { Names = exactNames, Value = exact });
        }
        return columns;
    }
}
