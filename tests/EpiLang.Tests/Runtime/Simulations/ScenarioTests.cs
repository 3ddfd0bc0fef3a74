namespace EpiLang.Tests.Runtime.Simulations;

public class ScenarioTests
{
    [Fact]
    public void A_scenario_is_the_same_as_setting_its_values()
    {
        // The example declares beta = 0.2.
        var model = EpiModel.Parse(
            $$"""
            {{File.ReadAllText(ExamplePath("sir"))}}
            scenario strict { beta = beta / 2; I0 = 50 }
            """
        );

        var bySetting = model.Run(new() { Set = { ["beta"] = 0.1, ["I0"] = 50 } });
        var byScenario = model.Run(new() { Scenario = "strict" });

        Assert.Equal(bySetting["S"], byScenario["S"]);
    }

    [Theory]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Stiff, 1e-7)]
    [InlineData(Method.Rk4, 1e-6)]
    [InlineData(Method.Heun, 1e-4)]
    public void The_methods_agree_on_the_deaths_in_each_hospital_scenario(Method method, double tolerance)
    {
        string[] scenarios = ["base", "lockdown", "variant", "hospital", "everything"];
        double[] referenceDeaths = [0.7505036967, 0.7351679245, 0.7583006828, 0.6716744690, 0.6818845915];
        var options = new RunOptions
        {
            Method = method,
            Scenario = "all",
            Table = Table.Final,
        };

        var result = LoadExample("sird_hospital").Run(options);

        Assert.Equal(scenarios, result.Text("scenario"));
        AssertClose(referenceDeaths, result["D"], tolerance);
    }
}
