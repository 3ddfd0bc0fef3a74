using static EpiLang.Tests.Support.Moments;

namespace EpiLang.Tests.Runtime.Stochastic;

public class ThinningWindowTests
{
    /// <summary>Interval arithmetic takes the two t apart, and finds a 0 in this denominator.</summary>
    private const string Bump = "10 / (t^2 - 100 * t + 2525)";

    [Theory]
    [InlineData(Method.Gillespie, Bump)]
    [InlineData(Method.TauLeap, Bump)]
    [InlineData(Method.Gillespie, $"if Y > 0 then {Bump} else 0")]
    [InlineData(Method.TauLeap, $"Y * {Bump}")]
    public void A_finite_rate_whose_first_bound_is_infinite_gives_Poisson_arrivals(Method method, string rate)
    {
        string model = $"""
            compartment X, Y, Spark = 1
            flow Spark -> Y @ if t > 50 then 1e6 * Spark else 0
            flow -> X @ if t > 50 then ({rate}) else 0
            simulate to = 100
            """;

        double[] arrived = FinalValues(model, "X", method, runs: 1000);

        double integral = 2 * Math.Atan(10);
        AssertMoments(mean: integral, variance: integral, arrived);
    }

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    public void A_guarded_power_of_time_is_bounded(Method method)
    {
        const string model = """
            compartment X
            flow -> X @ if sin(t) > 0 then sin(t)^1.5 else 0
            simulate to = 10
            """;

        double[] arrived = FinalValues(model, "X", method, runs: 300);

        // Two humps, each of area sqrt(pi) Gamma(5/4) / Gamma(7/4).
        AssertMoments(mean: 3.49608, variance: 3.49608, arrived);
    }
}
