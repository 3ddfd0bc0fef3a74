using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Finds elasticities by computing R0 again on both sides of a parameter's value.</summary>
internal sealed class R0Differences(
    FrozenModel model,
    DiseaseFreeSearch search,
    NextGenerationMatrix matrix,
    double[] diseaseFreeState,
    double r0
)
{
    // The step in log p, which trades truncation error against the error of R0 itself.
    private const double LogStep = 1e-4;

    // The slopes on the two sides of a corner stay apart at this smaller step, while those of a bend draw together.
    private const double FineLogStep = 1e-6;

    // Slopes that differ by less than this are taken to be the same.
    private const double SlopeTolerance = 1e-3;

    // The decimal places that are right. Rounding to them lets an elasticity of 0 or 1 show as such.
    private const int CentralDecimals = 7;
    private const int OneSidedDecimals = 4;

    // A disease-free state that moves by more than this share of its size in one step is another state.
    private const double MaxStateShift = 0.05;

    /// <summary>The value is NaN if a small change of the parameter leaves no R0.</summary>
    public Elasticity ElasticityOf(Symbol parameter)
    {
        var slopes = SlopesOf(parameter, LogStep);
        if (slopes.Gap > SlopeTolerance)
        {
            var fine = SlopesOf(parameter, FineLogStep);
            if (fine.Gap > slopes.Gap / 2)
            {
                double whenFalling = Math.Round(fine.Falling, OneSidedDecimals);
                return new Elasticity(parameter.Name, Math.Round(fine.Growing, OneSidedDecimals), whenFalling);
            }

            bool passesCorner = Math.Abs(fine.Central - slopes.Central) > slopes.Gap / 4;
            if (passesCorner)
                return new Elasticity(parameter.Name, Math.Round(fine.Central, OneSidedDecimals));
        }
        return new Elasticity(parameter.Name, Math.Round(slopes.Central, CentralDecimals));
    }

    private Slopes SlopesOf(Symbol parameter, double logStep)
    {
        double above = R0WithScaled(parameter, Math.Exp(logStep));
        double below = R0WithScaled(parameter, Math.Exp(-logStep));
        return new Slopes(
            Growing: Math.Log(above / r0) / logStep,
            Falling: Math.Log(r0 / below) / logStep,
            Central: Math.Log(above / below) / (2 * logStep)
        );
    }

    private double R0WithScaled(Symbol parameter, double factor)
    {
        model.Cancellation.ThrowIfCancellationRequested();
        try
        {
            var run = RunWithScaled(parameter, factor);

            // Where births just balance deaths, the least change leaves no disease-free state nearby. The original is
            // then used instead.
            double[] state = search.Find(run) is { } moved && IsNearby(moved) ? moved : diseaseFreeState;
            return matrix.ForRun(run.State).BasicReproductionNumber(state).Value ?? double.NaN;
        }
        catch (EpiLangException)
        {
            // The change makes the start invalid, for example by making a compartment negative.
            return double.NaN;
        }
    }

    private InitialisedRun RunWithScaled(Symbol parameter, double factor)
    {
        var values = model.ValuesOf(parameter, model.StartingState);
        var overrides = new List<Override>();
        for (int element = 0; element < parameter.Size; element++)
            overrides.Add(new Override([model.Memory.OverridePosition(parameter, element)], factor * values[element]));
        return model.RunWith(overrides);
    }

    private bool IsNearby(double[] state)
    {
        double maxShift = MaxStateShift * OdeSystem.MaxNorm(diseaseFreeState);
        return model.States.All(i => Math.Abs(state[i] - diseaseFreeState[i]) <= maxShift);
    }

    /// <summary>The slopes of log R0 against log p: above the parameter's value, below it, and across it.</summary>
    private sealed record Slopes(double Growing, double Falling, double Central)
    {
        public double Gap => Math.Abs(Growing - Falling);
    }
}
