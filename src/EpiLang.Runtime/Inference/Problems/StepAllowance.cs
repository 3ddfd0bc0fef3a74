namespace EpiLang.Runtime.Inference.Problems;

/// <summary>The solver's steps that one search may spend on runs that are longer than an ordinary one.</summary>
/// <param name="ordinarySteps">A run of up to this many steps costs nothing.</param>
/// <param name="total">What the longer runs may take between them.</param>
internal sealed class StepAllowance(double ordinarySteps, double total)
{
    private double spent;

    public bool IsSpent => spent > total;

    public void Charge(double steps)
    {
        if (steps > ordinarySteps)
            spent += steps;
    }
}
