using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Which totals the flows conserve, and how the others change.</summary>
/// <param name="Totals">The conserved totals, as they are shown.</param>
/// <param name="Invariants">The same totals as weights of the states. A large model has none in this form.</param>
/// <param name="Changing">The totals of populations that are not conserved for all values of the parameters.</param>
/// <param name="IsCounter">
/// For each state, whether it only keeps count, as deaths often do: no rate reads it, and no conserved total holds it.
/// </param>
internal sealed record Conservation(
    IReadOnlyList<Expr> Totals,
    IReadOnlyList<Invariant> Invariants,
    IReadOnlyList<ChangingTotal> Changing,
    bool[] IsCounter
);

internal sealed record ChangingTotal(Expr Total, Expr Rate);

/// <summary>A weighted sum of the states that never changes.</summary>
/// <param name="Weights">The weight of each state.</param>
/// <param name="Pivot">
/// The state that follows from this sum and the other states. Its weight is 1 here, and 0 in every other invariant.
/// </param>
internal sealed record Invariant(Rational[] Weights, int Pivot)
{
    public bool Holds(int state) => Weights[state].Sign != 0;

    public double WeightedSum(Func<int, double> valueOfState)
    {
        double sum = 0;
        for (int state = 0; state < Weights.Length; state++)
        {
            if (Holds(state))
                sum += Weights[state].ToDouble() * valueOfState(state);
        }
        return sum;
    }
}
