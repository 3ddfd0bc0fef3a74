using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>
/// Chooses how exactly a sampler solves the model. Sampling is exact for the slightly different posterior that any
/// fixed tolerance gives, whatever the error of the gradient. Noisy data allow a far looser tolerance than precise
/// data, so each is tried against tight solutions at points of the posterior.
/// </summary>
internal static class SamplingTolerance
{
    private const int TrialCount = 12;

    /// <summary>The trial points have this multiple of the posterior's spread, so that they reach its tails.</summary>
    private const double TrialSpread = 1.5;

    /// <summary>An error of 2% in the density is less than thousands of draws can resolve.</summary>
    private const double MaxLogDensityError = 0.02;

    /// <summary>
    /// The force is about 1 in each whitened coordinate. A large error in it would shorten the steps.
    /// </summary>
    private const double MaxForceError = 0.05;

    private static readonly double[] LoosestFirst = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

    public static FitProblem Relax(
        FitProblem problem,
        double[] mode,
        LaplaceApproximation approximation,
        CancellationToken cancellation
    )
    {
        if (!problem.HasSensitivities)
            return problem;

        var whitening = new Whitening(approximation.CovarianceRoot);
        var tight = new Objective(problem, cancellation);
        var random = Xoshiro.Seeded(seed: 0, run: 0);
        var trials = new List<Trial>();
        for (int k = 0; k < TrialCount; k++)
            trials.Add(Trial.At(approximation.Draw(random, mode, TrialSpread), tight, whitening));
        trials.Add(Trial.At(mode, tight, whitening));
        trials.RemoveAll(trial => !double.IsFinite(trial.LogDensity));

        foreach (double rtol in LoosestFirst)
        {
            var loose = problem.WithRtol(rtol).WithUncheckedSensitivities();
            var objective = new Objective(loose, cancellation);
            if (trials.TrueForAll(trial => trial.IsCloseTo(Trial.At(trial.Point, objective, whitening))))
                return loose;
        }
        return problem.WithRelaxedRtol();
    }

    private sealed record Trial(double[] Point, double LogDensity, double[] Force)
    {
        public static Trial At(double[] point, Objective objective, Whitening whitening)
        {
            var position = Position.At(objective, point);
            return new Trial(point, position.LogDensity, whitening.Force(position.Gradient));
        }

        public bool IsCloseTo(Trial other)
        {
            double[] forceError = Points.Add(other.Force, -1, Force);
            return Math.Abs(other.LogDensity - LogDensity) < MaxLogDensityError
                && Math.Sqrt(Dot(forceError, forceError)) < MaxForceError;
        }
    }
}
