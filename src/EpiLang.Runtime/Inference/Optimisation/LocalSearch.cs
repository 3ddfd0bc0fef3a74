using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>
/// Finds a local maximum by climbing, and goes on where a climb stops short of one. That happens where the slope
/// vanishes without a peak: next to a bound, which the coordinates flatten, and at a rate too large or too small to
/// matter. It also happens against the edge of the values at which the model can be run.
/// </summary>
/// <param name="objective">What to maximise.</param>
/// <param name="tolerance">A search stops when no more than this is left to gain.</param>
/// <param name="held">A coordinate that must stay as it is.</param>
internal sealed class LocalSearch(Objective objective, double tolerance = Bfgs.TightTolerance, int? held = null)
{
    /// <summary>Each restart frees one coordinate, and few are ever stuck at once.</summary>
    private const int MaxRestarts = 8;

    /// <summary>A change of log posterior that is no more than the noise of the solver.</summary>
    private const double Noise = 1e-7;

    /// <summary>A walk goes on until the log posterior has fallen by this much.</summary>
    private const double MaxFallInWalk = 0.1;

    /// <summary>A walk covers at most this many powers of ten.</summary>
    private const int MaxWalkSteps = 40;

    /// <summary>Beyond this coordinate a value is within 5% of one of its two bounds.</summary>
    private const double CoordinateNearBound = 3;

    /// <summary>From a good estimate of the curvature, BFGS needs more steps only where the surface bends.</summary>
    private const int MaxQuickIterations = 15;

    private bool hasMetBend;

    public Optimum Maximise(double[] start, double[][]? inverseHessian = null) => Improve(Climb(start, inverseHessian));

    /// <summary>Goes uphill for as long as the slope leads anywhere.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="inverseHessian">An estimate of the curvature, which is used until it has once proved poor.</param>
    public Optimum Climb(double[] start, double[][]? inverseHessian = null)
    {
        if (!objective.Problem.HasSensitivities)
            return Bfgs.Maximise(objective, start, inverseHessian, held, tolerance);
        if (inverseHessian is null || hasMetBend)
            return FisherScoring.Maximise(objective, start, held, tolerance);

        var quick = Bfgs.Maximise(objective, start, inverseHessian, held, tolerance, MaxQuickIterations);
        if (quick.HasConverged || !double.IsFinite(quick.LogPosterior))
            return quick;

        hasMetBend = true;
        return FisherScoring.Maximise(objective, quick.Point, held, tolerance);
    }

    /// <summary>Goes on from where a climb stopped. Returns the same optimum if nothing is better.</summary>
    public Optimum Improve(Optimum optimum)
    {
        for (int restart = 0; restart < MaxRestarts && double.IsFinite(optimum.LogPosterior); restart++)
        {
            if (FindRestart(optimum) is not { } start)
                break;

            var next = Climb(start);
            if (!IsBetter(next.LogPosterior, optimum))
                break;
            optimum = next;
        }
        return optimum;
    }

    private double[]? FindRestart(Optimum optimum)
    {
        var best = new Guess(optimum.Point, optimum.LogPosterior);
        for (int k = 0; k < optimum.Point.Length; k++)
        {
            if (k != held)
                best = Guess.Better(best, SearchAxis(optimum, k));
        }

        if (optimum.IsBlocked && !IsBetter(best.LogPosterior, optimum))
            best = SimplexSearch.Maximise(objective, optimum, held, tolerance);

        bool isWorthRestarting = IsBetter(best.LogPosterior, optimum) || !optimum.HasConverged;
        return isWorthRestarting ? best.Point : null;
    }

    /// <summary>The best point that differs from the optimum in coordinate k alone.</summary>
    private Guess SearchAxis(Optimum optimum, int k)
    {
        double u = optimum.Point[k];
        var best = Guess.Better(Walk(optimum, k, from: u, sign: -1), Walk(optimum, k, from: u, sign: 1));

        // A phase that has run into one bound goes on from the other.
        if (!HasRunIntoBound(optimum, k))
            return best;

        double beyondOtherBound = -u - Math.Sign(u) * FreeParameter.Decade;
        return Guess.Better(best, Walk(optimum, k, from: beyondOtherBound, Math.Sign(u)));
    }

    /// <summary>A small rate lies near its bound too, but fits worse nearer still. Its other bound is stiff.</summary>
    private bool HasRunIntoBound(Optimum optimum, int k)
    {
        double u = optimum.Point[k];
        if (!objective.Problem.Parameters[k].HasFiniteRange || Math.Abs(u) <= CoordinateNearBound)
            return false;

        double[] nearer = Points.Move(optimum.Point, k, Math.Sign(u) * FreeParameter.Decade);
        return objective.Evaluate(nearer) >= optimum.LogPosterior - MaxFallInWalk;
    }

    /// <summary>Moves one coordinate by powers of ten for as long as the fit holds up, and keeps the best.</summary>
    private Guess Walk(Optimum optimum, int k, double from, int sign)
    {
        var best = new Guess(optimum.Point, optimum.LogPosterior);
        double u = from;
        for (int step = 0; step < MaxWalkSteps && sign * u < FreeParameter.CoordinateAtBound; step++)
        {
            // The way back from far beyond a bound is halved at each step.
            double excess = Math.Abs(u) - FreeParameter.CoordinateAtBound;
            u += sign * Math.Max(FreeParameter.Decade, excess / 2);

            var guess = Guess.At(objective, Points.With(optimum.Point, k, u));
            if (guess.LogPosterior < best.LogPosterior - MaxFallInWalk)
                break;
            best = Guess.Better(best, guess);
        }
        return best;
    }

    private bool IsBetter(double logPosterior, Optimum optimum) =>
        logPosterior > optimum.LogPosterior + optimum.Margin(Math.Max(tolerance, Noise));
}
