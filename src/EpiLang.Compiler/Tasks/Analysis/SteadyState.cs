using System.Numerics;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>An equilibrium, with what is known of it. <see cref="Equilibrium"/> is its public form.</summary>
/// <param name="State">The value of each state.</param>
/// <param name="IsEndemic">Whether anybody is infected. It is null in a model without infection.</param>
/// <param name="Eigenvalues">They are null for a large model, and where the model cannot be linearised.</param>
internal sealed record SteadyState(double[] State, bool? IsEndemic, Complex[]? Eigenvalues)
{
    /// <summary>It is null if it is not known.</summary>
    public Stability? Stability { get; init; } = StabilityOf(Eigenvalues);

    /// <summary>A formula for each state, if they were found.</summary>
    public Expr[]? Formulas { get; init; }

    /// <summary>Formulas for some of the eigenvalues, in no particular order.</summary>
    public IReadOnlyList<Expr> EigenvalueFormulas { get; init; } = [];

    public bool HasZeroEigenvalue => Eigenvalues is not null && Array.Exists(Eigenvalues, value => value == 0);

    /// <summary>Whether this is the very state at which R0 is taken.</summary>
    public bool IsAt(DiseaseFreeState? diseaseFree) => ReferenceEquals(State, diseaseFree?.State);

    private static Stability? StabilityOf(Complex[]? eigenvalues)
    {
        if (eigenvalues is null)
            return null;
        if (Array.Exists(eigenvalues, value => value.Real > 0))
            return EpiLang.Stability.Unstable;
        if (Array.Exists(eigenvalues, value => value.Real == 0))
            return EpiLang.Stability.Critical;

        return EpiLang.Stability.Stable;
    }
}
