using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>The draws of one Markov chain, after its warm-up.</summary>
internal sealed record Chain(IReadOnlyList<PosteriorDraw> Draws)
{
    public int Divergences => Draws.Count(draw => draw.HasDiverged);

    /// <summary>The values that the chain drew for the free parameter at position k.</summary>
    public double[] ValuesOf(FitProblem problem, int k)
    {
        var values = new double[Draws.Count];
        for (int draw = 0; draw < values.Length; draw++)
            values[draw] = problem.Parameters[k].ValueAt(Draws[draw].Point[k]);
        return values;
    }
}

/// <summary>One draw from the posterior, and how the transition to it went.</summary>
/// <param name="Point">The point that was drawn.</param>
/// <param name="LogDensity">The log posterior there, including the Jacobian of the change to coordinates.</param>
/// <param name="Acceptance">The mean Metropolis acceptance probability over the transition's steps.</param>
/// <param name="HasDiverged">Whether the transition ended because its energy error grew too large.</param>
internal sealed record PosteriorDraw(double[] Point, double LogDensity, double Acceptance, bool HasDiverged);
