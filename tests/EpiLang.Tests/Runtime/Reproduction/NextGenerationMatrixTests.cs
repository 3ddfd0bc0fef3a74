using EpiLang.Tests.Compiler.Tasks.Analysis;

namespace EpiLang.Tests.Runtime.Reproduction;

public class NextGenerationMatrixTests
{
    [Fact]
    public void Rt_is_R0_times_the_susceptible_share()
    {
        // The example's rate of contact, over its rates of recovery and death together.
        const double R0 = 0.4 / 0.11;

        var result = LoadExample("sird").Run(new() { Columns = ["Rt", "S", "N"] });

        var susceptibleShares = result["S"].Zip(result["N"], (susceptible, total) => susceptible / total);
        AssertClose(susceptibleShares.Select(share => R0 * share), result["Rt"], 1e-12);
    }

    [Fact]
    public void Rt_is_1_at_the_peak_of_the_infected()
    {
        var model = LoadExample("sird");
        double peakTime = model.Run(new() { Table = Table.Peaks }).Last("peak_time(I)");

        var result = model.Run(new() { Columns = ["Rt"], To = peakTime });

        AssertClose(1, result.Last("Rt"), 1e-6);
    }

    [Fact]
    public void Rt_has_a_value_once_there_are_cases_even_if_R0_has_none()
    {
        const string Model = """
            compartment S = 900, I = 100
            infected I
            flow S -> I @ 0.3 * S * I^0.9 / 1000
            flow I -> S @ 0.1 * I
            """;
        double infectionsPerCase = 0.3 * 900 * Math.Pow(100, 0.9) / 1000 / 100;

        var result = Run(Model, new() { To = 0, Columns = ["Rt"] });

        AssertClose(infectionsPerCase / 0.1, result.Last("Rt"), 1e-12);
    }

    [Theory]
    [MemberData(nameof(SampleModels.BacterialLosses), MemberType = typeof(SampleModels))]
    public void A_negative_inflow_is_a_loss(string loss)
    {
        const double BacteriaPerCase = 10 / 0.2;
        const double CasesPerBacterium = 9999 / 1e6 / 0.33;

        var result = Run($"{SampleModels.Cholera}flow -> B @ 10 * I; {loss}", new() { To = 0, Columns = ["Rt"] });

        AssertClose(Math.Sqrt(BacteriaPerCase * CasesPerBacterium), result.Last("Rt"), 1e-9);
    }

    [Fact]
    public void A_flow_that_is_both_a_gain_and_a_loss_gives_no_Rt()
    {
        var model = EpiModel.Parse(SampleModels.Cholera + "flow net: -> B @ 10 * I - 0.33 * B");

        AssertFails("EPI0414", () => model.Run(new() { Columns = ["Rt"] }), "'net'");
    }
}
