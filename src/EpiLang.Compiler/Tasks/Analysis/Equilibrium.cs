using System.Numerics;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Analysis;

namespace EpiLang;

/// <summary>A state at which nothing changes.</summary>
public sealed class Equilibrium
{
    internal Equilibrium(SteadyState steady, Findings findings)
    {
        IsEndemic = steady.IsEndemic;
        State = ByName(findings, i => steady.State[i]);
        Expressions = steady.Formulas is { } formulas ? ByName(findings, i => TextNotation.Format(formulas[i])) : null;
        Eigenvalues = steady.Eigenvalues;
        EigenvalueExpressions = [.. steady.EigenvalueFormulas.Select(TextNotation.Format)];
        Stability = steady.Stability;
    }

    /// <summary>Whether anybody is infected. It is null in a model without infection.</summary>
    public bool? IsEndemic { get; }

    /// <summary>The value of each compartment and state, other than those that only keep count.</summary>
    public IReadOnlyDictionary<string, double> State { get; }

    /// <summary>The same values as formulas, or null if none were found.</summary>
    public IReadOnlyDictionary<string, string>? Expressions { get; }

    /// <summary>
    /// The eigenvalues of the Jacobian without the conserved directions, with the largest real part first. They are
    /// null for a large model.
    /// </summary>
    public IReadOnlyList<Complex>? Eigenvalues { get; }

    /// <summary>Whether nearby solutions approach this state. It is null if that is not known.</summary>
    public Stability? Stability { get; }

    internal IReadOnlyList<string> EigenvalueExpressions { get; }

    private static Dictionary<string, T> ByName<T>(Findings findings, Func<int, T> valueOfState)
    {
        var listedStates = findings.Model.States.Where(i => !findings.Conservation.IsCounter[i]);
        return listedStates.ToDictionary(i => findings.Model.StateNames[i], valueOfState);
    }
}
