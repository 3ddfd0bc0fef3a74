using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The relative change of R0 for a relative change of one parameter: d log R0 / d log p.</summary>
internal sealed record Elasticity(string Parameter, double Value);

/// <summary>
/// Computes the elasticities of R0. All the strata of a parameter change together, and whatever is computed from the
/// parameter follows it.
/// </summary>
internal static class Elasticities
{
    // The decimal places that each method gets right. Rounding to them lets an elasticity of 0 or 1 show as such.
    private const int SymbolicDecimals = 12;
    private const int NumericalDecimals = 7;

    // The step in log p of the central difference, which trades truncation error against the error of R0 itself.
    private const double LogStep = 1e-4;

    // A disease-free state that moves by more than this share of its size in one such step is another state.
    private const double MaxStateShift = 0.05;

    /// <summary>Differentiates the formula of R0. The largest elasticity comes first.</summary>
    public static List<Elasticity> FromFormula(FrozenModel model, Expr formula, double r0) =>
        ForEachParameter(model, r0, SymbolicDecimals, parameter => LogDerivative(model, formula, parameter) / r0);

    /// <summary>Computes R0 again on both sides of each parameter. The largest elasticity comes first.</summary>
    public static List<Elasticity> ByFiniteDifferences(
        FrozenModel model,
        DiseaseFreeSearch search,
        double[] diseaseFreeState,
        double r0
    )
    {
        double ElasticityOf(Symbol parameter)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            try
            {
                double above = R0Of(RunWithScaled(model, parameter, Math.Exp(LogStep)), search, diseaseFreeState);
                double below = R0Of(RunWithScaled(model, parameter, Math.Exp(-LogStep)), search, diseaseFreeState);
                return Math.Log(above / below) / (2 * LogStep);
            }
            catch (EpiLangException)
            {
                // The change makes the start invalid, for example by making a compartment negative.
                return double.NaN;
            }
        }

        return ForEachParameter(model, r0, NumericalDecimals, ElasticityOf);
    }

    /// <summary>
    /// Leaves out the parameters that decide the model's shape, and those without a finite elasticity.
    /// </summary>
    private static List<Elasticity> ForEachParameter(
        FrozenModel model,
        double r0,
        int decimals,
        Func<Symbol, double> elasticityOf
    )
    {
        var elasticities = new List<Elasticity>();
        foreach (var parameter in model.Frozen.Parameters)
        {
            if (model.Frozen.ShapeParameters.Contains(parameter.Name))
                continue;

            double value = r0 == 0 ? 0 : Math.Round(elasticityOf(parameter), decimals);
            if (double.IsFinite(value))
                elasticities.Add(new Elasticity(parameter.Name, value));
        }
        return [.. elasticities.OrderByDescending(elasticity => Math.Abs(elasticity.Value))];
    }

    /// <summary>The derivative of the formula with respect to the logarithm of the parameter.</summary>
    private static double LogDerivative(FrozenModel model, Expr formula, Symbol parameter)
    {
        var unroller = new Unroller(keepLets: false, FrozenSystem.MaxUnrolledParts);
        var definitions = model.Frozen.InitialValues.ToDictionary(initial => initial.Symbol, initial => initial.Value);
        Derivative? derivative = null;

        Expr? DerivativeOfElement(Expr element)
        {
            // The derivative of p with respect to log p is p.
            if (element.Symbol == parameter)
                return element;

            // A value that the options replaced does not follow its definition.
            if (!definitions.TryGetValue(element.Symbol, out var definition) || model.IsOverridden(element))
                return Expr.Zero;

            return derivative?.Of(unroller.Unroll(definition.At(element.Args)));
        }

        derivative = new Derivative(Depends.Parameter | Depends.State, DerivativeOfElement);
        return model.EvaluatorAt(model.StartingState).Evaluate(derivative.Of(formula));
    }

    private static InitialisedRun RunWithScaled(FrozenModel model, Symbol parameter, double factor)
    {
        var values = model.ValuesOf(parameter, model.StartingState);
        var overrides = new List<Override>();
        for (int element = 0; element < parameter.Size; element++)
            overrides.Add(new Override([model.Memory.OverridePosition(parameter, element)], factor * values[element]));
        return model.RunWith(overrides);
    }

    private static double R0Of(InitialisedRun run, DiseaseFreeSearch search, double[] originalState)
    {
        // Where births just balance deaths, the least change leaves no disease-free state nearby. The original is
        // then used instead.
        double[] state = search.Find(run) is { } moved && IsNear(moved, originalState) ? moved : originalState;
        return new NextGenerationMatrix(run.State).BasicReproductionNumber(state).Value ?? double.NaN;
    }

    private static bool IsNear(double[] moved, double[] original)
    {
        double maxShift = MaxStateShift * OdeSystem.MaxNorm(original);
        return Enumerable.Range(0, original.Length).All(i => Math.Abs(moved[i] - original[i]) <= maxShift);
    }
}
