using MathNet.Numerics.Distributions;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Profiles;

public class ProfileIntervalsTests
{
    private const string TwoCounts = """
        t,n
        1,3
        2,8
        """;

    [Fact]
    public void Intervals_cover_the_truth_95_times_in_100()
    {
        const int dataSets = 200;
        const double trueB = 1e-4;
        const double trueG = 0.4;
        var model = EpiModel.Parse(
            """
            parameter b = 1e-4, g = 0.4
            compartment S = 9995, I = 5
            flow f: S -> I @ b * S * I
            flow I -> @ g * I
            estimate b in 0..1, g in 0..5
            observe n ~ poisson(0.1 * incidence(f))
            """
        );
        var truth = model.Run(
            new RunOptions
            {
                To = 24,
                Every = 2,
                Columns = ["incidence(f)"],
            }
        );
        var random = new Random(1);

        int covered = 0;
        for (int dataSet = 0; dataSet < dataSets; dataSet++)
        {
            var fit = Fit(model, ReportOneCaseInTen(truth, random), new FitOptions { Threads = 1 });
            covered += Covers(fit.Estimates["b"], trueB) ? 1 : 0;
            covered += Covers(fit.Estimates["g"], trueG) ? 1 : 0;
        }

        Assert.InRange(covered / (2.0 * dataSets), 0.91, 0.985);
    }

    [Fact]
    public void An_estimate_on_its_bound_is_the_bound_and_gets_a_warning()
    {
        const string model = """
            parameter m = 1
            output x = m
            estimate m in 0..2
            observe n ~ poisson(m)
            """;

        var fit = Fit(model, TwoCounts);

        Assert.Equal(2, fit.Estimates["m"].Value);
        Assert.Contains("sits on its upper bound", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void Parameters_that_act_only_as_a_product_get_a_warning()
    {
        const string model = """
            parameter a = 1, b = 2
            output x = a
            estimate a in 0..50, b in 0..50
            observe n ~ poisson(a * b)
            """;

        var fit = Fit(model, TwoCounts);

        Assert.Contains(fit.Warnings, warning => warning.Message.Contains("tell a and b apart"));
    }

    /// <summary>A table of Poisson counts. It leaves out the row at the start, which covers no time.</summary>
    private static string ReportOneCaseInTen(RunResult truth, Random random)
    {
        string table = "day,n\n";
        for (int row = 1; row < truth["t"].Length; row++)
        {
            int count = Poisson.Sample(random, 0.1 * truth["incidence(f)"][row]);
            table += FormattableString.Invariant($"{truth["t"][row]},{count}\n");
        }
        return table;
    }

    private static bool Covers(Estimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;
}
