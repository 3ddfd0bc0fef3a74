using EpiLang.Runtime.Inference.Optimisation;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Optimisation;

public class LocalSearchTests
{
    [Fact]
    public void A_phase_that_runs_into_one_bound_goes_on_from_the_other()
    {
        const double truePhase = 300;
        var fit = Fit(SeasonModel, SeasonTable(truePhase));
        var phase = fit.Problem.Parameters[0];
        var search = new LocalSearch(new(fit.Problem, CancellationToken.None));

        var optimum = search.Maximise([phase.CoordinateOf(20)]);

        AssertClose(truePhase, phase.ValueAt(optimum.Point[0]), relative: 1e-6);
    }

    [Fact]
    public void A_search_slides_along_the_edge_of_the_possible_values()
    {
        // The best point has a + b = 1, and is the foot of the perpendicular from (0.9, 0.5).
        const string model = """
            parameter a = 0.1, b = 0.6
            compartment R = 1 - a - b
            flow R -> @ R
            estimate a in 0..1, b in 0..1
            observe y ~ normal(if t < 1.5 then a else b, 0.1)
            """;

        var fit = Fit(model, TableOf(firstTime: 1, spacing: 1, [0.9, 0.5]));

        AssertClose([0.7, 0.3], ValuesOf(fit), relative: 1e-3);
        AssertClose(0.7 + Z * 0.1 / Math.Sqrt(2), fit.Estimates["a"].Upper, relative: 1e-3);
    }
}
