namespace EpiLang.Tests.Runtime.Reproduction;

public class AbsentInfectionWatchTests
{
    private const string TwoStrains = """
        parameter N = 1e5, b1 = 0.3, b2 = 0.6, g = 0.2
        compartment S = N - 100, I1 = 100, I2, R
        infected I1, I2
        flow S -> I1 @ b1 * S * I1 / N
        flow S -> I2 @ b2 * S * I2 / N
        flow I1 -> R @ g * I1
        flow I2 -> R @ g * I2
        simulate to = 140, every = 20

        """;

    [Theory]
    [InlineData(Method.Auto, 0.3)]
    [InlineData(Method.Stiff, 0.3)]
    [InlineData(Method.Rk4, 0.3)]
    [InlineData(Method.Auto, 0)]
    public void The_warning_gives_the_Rt_of_the_strain_that_is_present(Method method, double b1)
    {
        var result = Run(
            TwoStrains,
            new()
            {
                Columns = ["Rt", "S"],
                Method = method,
                Set = { ["b1"] = b1 },
            }
        );

        double presentRt = b1 / 0.2 * result.Last("S") / 1e5;
        var warning = Assert.Single(result.Diagnostics);
        Assert.Equal("EPI0429", warning.Code);
        Assert.Contains("between t = 0 and t = 140", warning.Message);
        Assert.Contains(
            FormattableString.Invariant($"have {presentRt:G4} and cannot lead to any in 'I2'"),
            warning.Message
        );
    }

    [Fact]
    public void The_warning_ends_when_the_strain_arrives()
    {
        var result = Run(TwoStrains + "at 50: move 10 from S to I2", new() { Columns = ["Rt"] });

        Assert.Contains("between t = 0 and t = 40,", Assert.Single(result.Diagnostics).Message);
    }

    [Fact]
    public void An_ensemble_warns_once()
    {
        var result = Run(
            TwoStrains,
            new()
            {
                Columns = ["Rt"],
                Method = Method.Gillespie,
                Runs = 4,
                Seed = 1,
                To = 20,
            }
        );

        Assert.Equal("EPI0429", Assert.Single(result.Diagnostics).Code);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.01, false)]
    public void A_region_is_absent_only_if_nobody_travels(double travel, bool isAbsent)
    {
        const string Model = """
            dimension region = 1..3
            parameter travel = 0
            compartment S[region] = 1000, E[region], I[r in region] = if r == 1 then 1 else 0
            infected E, I
            let force[r in region] = 0.2 * r * (I[r] + travel * sum(I)) / 1000
            flow [r in region]: S[r] -> E[r] @ force[r] * S[r]
            flow [r in region]: E[r] -> I[r] @ E[r]
            flow [r in region]: I[r] -> @ 0.1 * I[r]
            """;

        var result = Run(
            Model,
            new()
            {
                Columns = ["Rt"],
                To = 10,
                Set = { ["travel"] = travel },
            }
        );

        Assert.Equal(isAbsent, result.Diagnostics.Any());
    }

    [Theory]
    [InlineData("flow I1 -> I2 @ 1e-6 * I1")]
    [InlineData("flow S -> I2 @ 1e-6 * S")]
    [InlineData("flow I1 -> I2 @ 1e-6 * t * I1")]
    [InlineData("flow R -> I2 @ 1e-6 * R")]
    public void A_strain_that_is_about_to_appear_is_not_absent(string route)
    {
        var result = Run(TwoStrains + route, new() { Columns = ["Rt"] });

        Assert.DoesNotContain(result.Diagnostics, warning => warning.Code == "EPI0429");
    }

    [Theory]
    [InlineData("I1", 0)]
    [InlineData("b2", 0.1)]
    public void There_is_no_warning_without_cases_or_for_a_weaker_strain(string name, double value)
    {
        Assert.Empty(Run(TwoStrains, new() { Columns = ["Rt"], Set = { [name] = value } }).Diagnostics);
    }

    [Fact]
    public void The_last_patients_of_an_epidemic_are_not_another_infection()
    {
        const string Model = """
            compartment S = 1000, I, H = 5
            infected I, H
            flow S -> I @ 0.3 * S * I / 1000
            flow I -> H @ 0.1 * I
            flow H -> @ 0.1 * H
            """;

        Assert.Empty(Run(Model, new() { Columns = ["Rt"] }).Diagnostics);
    }
}
