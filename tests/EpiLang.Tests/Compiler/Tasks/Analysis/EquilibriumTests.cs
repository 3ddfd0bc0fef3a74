using System.Numerics;

namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class EquilibriumTests
{
    [Fact]
    public void With_demography_the_endemic_state_is_the_stable_one()
    {
        var equilibria = LoadExample("sir_demography").Analyze().Equilibria;

        Assert.Equal([false, true], equilibria.Select(equilibrium => equilibrium.IsEndemic.Value));
        Assert.Equal([Stability.Unstable, Stability.Stable], StabilitiesOf(equilibria));
        AssertClose([1000, 0, 0], equilibria[0].State.Values, 1e-9);
        AssertClose([21.20243556, 0.702673353, 97458.16269], equilibria[1].State.Values, 1e-9);
        Assert.Equal("(β + μ_I)/α", equilibria[1].Expressions["S"]);
    }

    [Fact]
    public void Slow_eigenvalues_keep_their_digits_beside_fast_ones()
    {
        Complex[] diseaseFree = [0.880917808, -1.3699e-7, -1.3699e-5];
        Complex[] endemic = [-1.3699e-7, new(-3.2305251e-4, 3.4588047e-3), new(-3.2305251e-4, -3.4588047e-3)];

        var equilibria = LoadExample("sir_demography").Analyze().Equilibria;

        AssertClose(PartsOf(diseaseFree), PartsOf(equilibria[0].Eigenvalues), 1e-7);
        AssertClose(PartsOf(endemic), PartsOf(equilibria[1].Eigenvalues), 1e-7);
    }

    [Fact]
    public void Below_the_threshold_the_only_equilibrium_is_stable()
    {
        var analysis = LoadExample("sir_demography").Analyze(new() { Set = { ["α"] = 1e-5 } });

        Assert.Equal(Stability.Stable, Assert.Single(analysis.Equilibria).Stability);
    }

    [Fact]
    public void At_the_threshold_there_is_no_verdict()
    {
        // R0 is exactly 1, although 0.1 * 3 differs from 0.3 in floating point.
        var model = EpiModel.Parse(
            """
            parameter b = 0.3
            compartment S = 29, I = 1
            infected I
            flow S -> I @ b * S * I / 30
            flow I -> S @ 0.1 * 3 * I
            """
        );

        var equilibria = model.Analyze().Equilibria;

        Assert.Equal(Stability.Critical, Assert.Single(equilibria).Stability);
    }

    [Fact]
    public void SIRS_spirals_once_its_total_is_removed()
    {
        // S is N / R0, and the other 500 people divide between I and R as 0.01 to 0.25.
        double[] state = [500, 19.2308, 480.7692];
        Complex[] eigenvalues = [new(-0.00981, 0.04903), new(-0.00981, -0.04903)];
        var model = EpiModel.Parse(SampleModels.Sir + "infected I; flow R -> S @ 0.01 * R");

        var endemic = model.Analyze().Equilibria[^1];

        AssertClose(state, endemic.State.Values, relative: 0, absolute: 1e-4);
        AssertClose(PartsOf(eigenvalues), PartsOf(endemic.Eigenvalues), relative: 0, absolute: 1e-4);
        Assert.Equal(Stability.Stable, endemic.Stability);
        Assert.Equal("1000*gamma/beta", endemic.Expressions["S"]);
    }

    [Fact]
    public void A_backward_bifurcation_has_an_unstable_endemic_state()
    {
        // The infected are more infectious together. The endemic states solve 0.5 (1 + 10 I)(1 - I) = 1.
        double[] infected = [0, (9 - Math.Sqrt(41)) / 20, (9 + Math.Sqrt(41)) / 20];
        var model = EpiModel.Parse(
            """
            compartment S = 0.9, I = 0.1
            infected I
            flow S -> I @ 0.5 * (1 + 10 * I) * S * I
            flow I -> S @ I
            """
        );

        var equilibria = model.Analyze().Equilibria;

        Assert.Equal([Stability.Stable, Stability.Unstable, Stability.Stable], StabilitiesOf(equilibria));
        AssertClose(infected, equilibria.Select(equilibrium => equilibrium.State["I"]), 1e-12);
    }

    private static IEnumerable<Stability> StabilitiesOf(IEnumerable<Equilibrium> equilibria) =>
        equilibria.Select(equilibrium => equilibrium.Stability.Value);

    private static IEnumerable<double> PartsOf(IEnumerable<Complex> values) =>
        values.SelectMany(value => new[] { value.Real, value.Imaginary });
}
