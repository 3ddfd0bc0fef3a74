using CsCheck;

namespace EpiLang.Tests.Compiler.Backend.Methods;

public class ClosedPopulationTests
{
    [Fact]
    public void A_closed_model_keeps_its_total()
    {
        const double population = 100;
        var modelsAndMethods = Gen.Select(RandomModels.Epidemic(closed: true), Gen.Enum<Method>());

        modelsAndMethods.ForSeeded(count: 30, modelAndMethod =>
        {
            var (model, method) = modelAndMethod;
            var options = new RunOptions
            {
                Method = method,
                Columns = ["N"],
                Seed = 1,
            };

            var result = Run(model, options);

            Assert.All(result["N"], total => AssertClose(population, total, relative: 1e-12));
        });
    }
}
