using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>A solution of the balance equations.</summary>
/// <param name="State">The equilibrium.</param>
/// <param name="IsIsolated">False where the Jacobian is singular, as it is in a continuum of equilibria.</param>
internal sealed record BalancedState(double[] State, bool IsIsolated);

/// <summary>
/// Solves the balance equations from one start by the Levenberg-Marquardt method, which finds unstable equilibria as
/// readily as stable ones. The unknowns are the logarithms of the sizes of the states in the support, in which the
/// equations are nearly linear and units do not matter. The other states stay at 0.
/// </summary>
internal sealed class LevenbergMarquardt
{
    // Most starts lead nowhere, so a slow one is abandoned in favour of the next.
    private const int MaxIterations = 60;

    // The step of the forward differences, near the square root of the rounding error.
    private const double DifferenceStep = 1e-7;

    // No state changes by more than a factor of e^3, about 20, in one step.
    private const double MaxLogStep = 3;

    // A state that leaves this range, relative to the scale, is on its way to 0 or to infinity.
    private const double MinRelativeSize = 1e-13;
    private const double MaxRelativeSize = 1e13;

    // Little damping gives a Gauss-Newton step, and much gives a short step down the gradient. The damping falls after
    // a step that lowers the residual by at least the minimal share, and rises after one that does not.
    private const double InitialDamping = 1e-2;
    private const double MinDamping = 1e-15;
    private const double MaxDamping = 1e6;
    private const double DampingFall = 30;
    private const double DampingRise = 10;
    private const double MinImprovement = 1e-6;

    // When no step helps, a residual below this is a solution, and any other is a dead end.
    private const double AcceptedResidual = 1e-12;

    // Close to rounding error the search gives up at much less damping, and at rounding error it stops at once.
    private const double NearlyExactResidual = 1e-13;
    private const double MaxDampingWhenNearlyExact = 1e-4;
    private const double ExactResidual = 1e-15;

    // A smaller singular value is within the error of the forward differences.
    private const double MinSingularValue = 1e-6;

    private readonly BalanceEquations equations;
    private readonly int[] support;
    private readonly double scale;
    private double[] state;
    private Vector<double> residual;
    private double damping = InitialDamping;

    private LevenbergMarquardt(BalanceEquations equations, double[] start, int[] support, double scale)
    {
        this.equations = equations;
        this.support = support;
        this.scale = scale;
        state = start;
        residual = equations.Residual(start);
    }

    /// <summary>Returns null if no solution is reached from this start.</summary>
    /// <param name="equations">The equations to solve.</param>
    /// <param name="start">The first guess. Each state keeps its sign.</param>
    /// <param name="support">The states that are not 0.</param>
    /// <param name="scale">The size of a large state.</param>
    public static BalancedState? Solve(BalanceEquations equations, double[] start, int[] support, double scale)
    {
        if (support.Length > 0)
            return new LevenbergMarquardt(equations, start, support, scale).Iterate();

        bool isBalanced = equations.Residual(start).ForAll(imbalance => imbalance == 0);
        return isBalanced ? new BalancedState(start, IsIsolated: false) : null;
    }

    private BalancedState? Iterate()
    {
        for (int iteration = 0; iteration < MaxIterations && residual.ForAll(double.IsFinite); iteration++)
        {
            var jacobian = JacobianByDifferences();
            if (!jacobian.ForAll(double.IsFinite) || Array.Exists(support, IsOutOfRange))
                return null;
            if (!TryStep(jacobian))
                return AcceptIfSolved(jacobian);
        }
        return null;
    }

    private Matrix<double> JacobianByDifferences()
    {
        var columns = new Vector<double>[support.Length];
        for (int k = 0; k < support.Length; k++)
        {
            double[] moved = [.. state];
            moved[support[k]] *= Math.Exp(DifferenceStep);
            columns[k] = (equations.Residual(moved) - residual) / DifferenceStep;
        }
        return Matrix<double>.Build.DenseOfColumnVectors(columns);
    }

    private bool IsOutOfRange(int i) =>
        Math.Abs(state[i]) < MinRelativeSize * scale || Math.Abs(state[i]) > MaxRelativeSize * scale;

    /// <summary>
    /// Raises the damping until a step lowers the residual, and takes that step. Returns false if none does.
    /// </summary>
    private bool TryStep(Matrix<double> jacobian)
    {
        var normalMatrix = jacobian.TransposeThisAndMultiply(jacobian);
        var gradient = jacobian.TransposeThisAndMultiply(residual);
        var identity = Matrix<double>.Build.DenseIdentity(support.Length);
        double residualNorm = residual.L2Norm();

        while (!ShouldStop(residualNorm))
        {
            var step = (normalMatrix + damping * identity).Solve(-gradient);
            double[] trial = StateAfter(step);
            var trialResidual = equations.Residual(trial);
            if (trialResidual.L2Norm() < residualNorm * (1 - MinImprovement))
            {
                state = trial;
                residual = trialResidual;
                damping = Math.Max(damping / DampingFall, MinDamping);
                return true;
            }

            damping *= DampingRise;
        }
        return false;
    }

    private bool ShouldStop(double residualNorm)
    {
        double dampingLimit = residualNorm < NearlyExactResidual ? MaxDampingWhenNearlyExact : MaxDamping;
        return residualNorm < ExactResidual || damping > dampingLimit;
    }

    private double[] StateAfter(Vector<double> logStep)
    {
        double shortening = Math.Max(1, logStep.InfinityNorm() / MaxLogStep);
        double[] moved = [.. state];
        for (int k = 0; k < support.Length; k++)
            moved[support[k]] *= Math.Exp(logStep[k] / shortening);
        return moved;
    }

    private BalancedState? AcceptIfSolved(Matrix<double> jacobian)
    {
        bool isSolved = residual.L2Norm() < AcceptedResidual;
        if (!isSolved)
            return null;

        double smallestSingularValue = jacobian.Svd(computeVectors: false).S.Minimum();
        return new BalancedState(state, IsIsolated: smallestSingularValue > MinSingularValue);
    }
}
