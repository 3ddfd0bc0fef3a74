using System.Text.Json;

namespace EpiLang.Tests.Compiler.Tasks.Convergence;

public class ConvergenceStudyTests
{
    /// <summary>The largest errors on y' = 2 t y at the steps 0.1, 0.05 and 0.01, in the command's order.</summary>
    private static readonly KnownMethod[] KnownMethods =
    [
        new("euler", Order: 1, Errors: [0.383648, 0.207620, 0.0444901]),
        new("heun", Order: 2, Errors: [9.22481e-3, 2.29199e-3, 9.08690e-5]),
        new("rk4", Order: 4, Errors: [1.16531e-5, 7.44747e-7, 1.20572e-9]),
        new("implicit-euler", Order: 1, Errors: [0.556484, 0.249556, 0.0461520]),
    ];

    private static readonly string[] Command =
    [
        "converge",
        ExamplePath("growth"),
        "--dt",
        "0.1,0.05,0.01",
        "--format",
        "json",
    ];

    [Fact]
    public void The_exact_solution_gives_the_known_errors_and_orders()
    {
        var report = Scratch.RunEpilang([.. Command, "--exact", "y=exp(t^2)"]).Json;

        AssertKnownErrorsAndOrders(report);
    }

    [Fact]
    public void A_computed_reference_gives_the_known_errors_and_orders()
    {
        var report = Scratch.RunEpilang(Command).Json;

        AssertKnownErrorsAndOrders(report);
    }

    private static void AssertKnownErrorsAndOrders(JsonElement report)
    {
        var methods = report.GetProperty("methods").EnumerateArray().ToList();
        Assert.Equal(KnownMethods.Length, methods.Count);
        foreach (var (known, measured) in KnownMethods.Zip(methods))
        {
            var steps = measured.GetProperty("errors").EnumerateArray();
            var errors = steps.Select(step => step.GetProperty("error").GetDouble());
            Assert.Equal(known.Name, measured.GetProperty("method").GetString());
            AssertClose(known.Errors, errors, relative: 1e-5, absolute: 1e-12);
            AssertClose(known.Order, measured.GetProperty("order").GetDouble(), relative: 0, absolute: 0.1);
        }
    }

    private sealed record KnownMethod(string Name, int Order, double[] Errors);
}
