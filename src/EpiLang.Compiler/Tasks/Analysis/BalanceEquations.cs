using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// The conditions for an equilibrium, each in the form log(gains / losses) = 0. There is one for each state, and one
/// for each conserved total. Unlike gains - losses, this form does not vanish just because a compartment is nearly
/// empty, so the disease-free state cannot attract a search.
/// </summary>
internal sealed class BalanceEquations
{
    // This stands for the infinite logarithm where there are only gains, or only losses.
    private const double OneSidedImbalance = 50;

    private readonly FrozenModel model;
    private readonly bool[] isCounter;
    private readonly BoundRoutine termValues;
    private readonly int[] stateOfTerm;
    private readonly ConservedTotal[] totals;

    /// <param name="model">The model under analysis.</param>
    /// <param name="terms">The terms of its equations.</param>
    /// <param name="conservation">Its conserved totals and counters.</param>
    /// <param name="referenceState">A state that has the wanted value of each conserved total.</param>
    public BalanceEquations(FrozenModel model, BalanceTerms terms, Conservation conservation, double[] referenceState)
    {
        this.model = model;
        isCounter = conservation.IsCounter;
        termValues = model.Run.Bind(terms.Values);
        stateOfTerm = terms.States;
        totals = [.. conservation.Invariants.Select(invariant => ConservedTotal.At(referenceState, invariant))];
    }

    /// <summary>For each state, the sum of its positive terms and the size of the sum of its negative ones.</summary>
    public (double[] Gains, double[] Losses) GainsAndLosses(double[] state)
    {
        double[] values = termValues.Evaluate(model.Run.Time, state);
        var gains = new double[model.StateCount];
        var losses = new double[model.StateCount];
        for (int k = 0; k < values.Length; k++)
        {
            double[] side = values[k] < 0 ? losses : gains;
            side[stateOfTerm[k]] += Math.Abs(values[k]);
        }
        return (gains, losses);
    }

    public Vector<double> Residual(double[] state)
    {
        var (gains, losses) = GainsAndLosses(state);
        var residual = new double[gains.Length + totals.Length];
        for (int i = 0; i < gains.Length; i++)
            residual[i] = isCounter[i] ? 0 : Imbalance(gains[i], losses[i]);
        for (int k = 0; k < totals.Length; k++)
            residual[gains.Length + k] = ImbalanceOfTotal(totals[k], state);
        return Vector<double>.Build.Dense(residual);
    }

    /// <summary>Compares the positive terms of "weighted sum - wanted value" with its negative ones.</summary>
    private static double ImbalanceOfTotal(ConservedTotal total, double[] state)
    {
        double positive = Math.Max(-total.WantedValue, 0);
        double negative = Math.Max(total.WantedValue, 0);
        for (int i = 0; i < total.Weights.Length; i++)
        {
            positive += Math.Max(total.Weights[i] * state[i], 0);
            negative += Math.Max(-total.Weights[i] * state[i], 0);
        }
        return Imbalance(positive, negative);
    }

    private static double Imbalance(double gain, double loss)
    {
        if (gain == loss)
            return 0;
        if (gain == 0 || loss == 0)
            return Math.CopySign(OneSidedImbalance, gain - loss);

        return Math.Log(gain / loss);
    }

    private sealed record ConservedTotal(double[] Weights, double WantedValue)
    {
        public static ConservedTotal At(double[] state, Invariant invariant)
        {
            double[] weights = Array.ConvertAll(invariant.Weights, weight => weight.ToDouble());
            return new ConservedTotal(weights, DenseVectors.Dot(weights, state));
        }
    }
}
