using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The relative change of R0 for a relative change of one parameter: d log R0 / d log p.</summary>
/// <param name="Parameter">The parameter's name.</param>
/// <param name="Value">The elasticity. At a corner of R0, it is that for a parameter that grows.</param>
/// <param name="WhenFalling">At a corner, the elasticity on the other side. It is null elsewhere.</param>
internal sealed record Elasticity(string Parameter, double Value, double? WhenFalling = null);

/// <summary>
/// Computes the elasticities of R0. All the strata of a parameter change together, and whatever is computed from the
/// parameter follows it.
/// </summary>
/// <param name="model">The model under analysis.</param>
/// <param name="differences">Gives the elasticities that no formula does.</param>
/// <param name="r0">The value of R0.</param>
/// <param name="formula">The formula of R0, if there is one.</param>
internal sealed class Elasticities(FrozenModel model, R0Differences differences, double r0, Expr? formula)
{
    // The decimal places that are right. Rounding to them lets an elasticity of 0 or 1 show as such.
    private const int SymbolicDecimals = 12;

    /// <summary>
    /// The largest comes first. The parameters that decide the model's shape are left out, and so are those without a
    /// finite elasticity.
    /// </summary>
    public List<Elasticity> Compute()
    {
        var parameters = model.Frozen.Parameters.Where(each => !model.Frozen.ShapeParameters.Contains(each.Name));
        var finite = parameters.Select(ElasticityOf).Where(elasticity => double.IsFinite(elasticity.Value));
        return [.. finite.OrderByDescending(elasticity => Math.Abs(elasticity.Value))];
    }

    /// <summary>Says which elasticities depend on the direction of the change. It is null if none does.</summary>
    public static string? DescribeCorner(IEnumerable<Elasticity> elasticities)
    {
        var otherSides = new List<string>();
        foreach (var elasticity in elasticities)
        {
            if (elasticity.WhenFalling is { } value)
                otherSides.Add($"{Wording.Number(value, ExplanationParts.RoughDigits)} for {elasticity.Parameter}");
        }
        if (otherSides.Count == 0)
            return null;

        return "R0 has a corner at these values, as it has where two strains tie, so some elasticities are one-sided. "
            + "They are given for a parameter that grows. "
            + $"For one that falls, the elasticity is {Wording.List(otherSides)}.";
    }

    private Elasticity ElasticityOf(Symbol parameter)
    {
        if (r0 == 0)
            return new Elasticity(parameter.Name, Value: 0);
        if (formula is null || TryDifferentiate(formula, parameter) is not { } slope)
            return differences.ElasticityOf(parameter);

        // At a corner the derivative of a formula is that of whichever branch comes first.
        if (MayHaveCorner(formula) && differences.ElasticityOf(parameter) is { WhenFalling: not null } oneSided)
            return oneSided;

        return new Elasticity(parameter.Name, Math.Round(slope / r0, SymbolicDecimals));
    }

    /// <summary>Sums, products and quotients are smooth. A root is not, where its argument touches 0.</summary>
    private bool MayHaveCorner(Expr expression)
    {
        static bool IsRoot(Expr part) =>
            part.Op == Op.Pow && part.Exponent is not { IsNumber: true, Number.AsInt: not null };

        var definitions = model.Frozen.InitialValues.Select(initial => initial.Value.Body);
        var parts = Expr.Subexpressions([expression, .. definitions], throughLets: true);
        return parts.Exists(part => part.Op is Op.Call or Op.If || IsRoot(part));
    }

    /// <summary>
    /// The derivative with respect to the logarithm of the parameter. It is null if the definitions of the parameters
    /// are too large to write out.
    /// </summary>
    private double? TryDifferentiate(Expr expression, Symbol parameter)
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
        try
        {
            return model.EvaluatorAt(model.StartingState).Evaluate(derivative.Of(expression));
        }
        catch (TooLargeException)
        {
            return null;
        }
    }
}
