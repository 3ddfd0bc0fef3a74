using EpiLang.Runtime.Inference.Problems;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Problems;

/// <summary>Each datum is held to the model over its own span, and with its own row's other columns.</summary>
public class DataRowsTests
{
    /// <summary>The flow carries 1000 (exp(-r a) - exp(-r b)) between the times a and b.</summary>
    private const string Decay = """
        parameter r = 0.3
        compartment X = 1000
        flow loss: X -> @ r * X
        estimate r in 0..3

        """;

    /// <summary>The young are lost at the rate r, and the old at twice that.</summary>
    private const string DecayByAge = """
        dimension age = [young, old]
        parameter r = 0.3, speed[age] = [1, 2]
        compartment X[age] = 1000
        flow loss[a in age]: X[a] -> @ speed[a] * r * X[a]
        estimate r in 0..3

        """;

    private const double Rate = 0.1;

    [Theory]
    [InlineData("observe y ~ normal(incidence(loss, gap), 1)")]
    [InlineData("let lost = incidence(loss, gap)\nobserve y ~ normal(lost, 1)")]
    public void An_incidence_over_the_gap_counts_from_the_row_before(string observation)
    {
        string table = $"t,y\n3,{Lost(0, 3)}\n7,{Lost(3, 7)}\n10,{Lost(7, 10)}\n21,{Lost(10, 21)}\n24,{Lost(21, 24)}";

        var fit = Fit(Decay + observation, table);

        AssertClose([Lost(0, 3), Lost(3, 7), Lost(7, 10), Lost(10, 21), Lost(21, 24)], MeansOf(fit), relative: 1e-6);
        AssertClose(Rate, fit.Estimates["r"].Value, relative: 1e-6);
    }

    [Fact]
    public void Strata_reported_at_one_time_keep_their_own_spans_even_for_the_flow_of_another()
    {
        string model =
            DecayByAge + "observe diff(y[a in age]) ~ normal(incidence(loss[a]) + incidence(loss[young]), 1)";
        string table = $"""
            t,age,y
            1,young,{2 * Lost(0, 1)}
            4,young,{2 * Lost(0, 4)}
            9,young,{2 * Lost(0, 9)}
            2,old,{Lost(0, 2, 2 * Rate) + Lost(0, 2)}
            9,old,{Lost(0, 9, 2 * Rate) + Lost(0, 9)}
            """;

        var fit = Fit(model, table);

        AssertClose([2 * Lost(1, 4), 2 * Lost(4, 9), Lost(2, 9, 2 * Rate) + Lost(2, 9)], MeansOf(fit), relative: 1e-6);
    }

    [Fact]
    public void Each_stratum_reads_the_column_of_its_own_row_through_a_let()
    {
        const string observation = """
            let found[a in age] = column("tested") * X[a] / 1000
            observe y[a in age] ~ normal(found[a], 1)
            """;
        double[] means = [200 * Math.Exp(-5 * Rate), 50 * Math.Exp(-8 * Rate), 700 * Math.Exp(-10 * Rate)];
        string table = $"t,age,tested,y\n5,young,200,{means[0]}\n8,young,50,{means[1]}\n5,old,700,{means[2]}";

        var fit = Fit(DecayByAge + observation, table);

        AssertClose(means, MeansOf(fit), relative: 1e-6);
    }

    [Fact]
    public void A_stratum_without_a_row_does_not_divide_by_its_missing_column()
    {
        string model = DecayByAge + "observe y[a in age] ~ normal(X[a] / column(\"size\"), 1)";

        var fit = Fit(model, $"t,age,size,y\n5,young,4,{250 * Math.Exp(-5 * Rate)}");

        AssertClose(Rate, fit.Estimates["r"].Value, relative: 1e-6);
    }

    [Fact]
    public void The_gap_and_the_rise_of_another_column_are_numbers()
    {
        string model = Decay + "observe diff(y) ~ poisson(r * gap * diff(column(\"tested\")))";

        var fit = Fit(model, "t,tested,y\n1,100,5\n3,130,12\n8,140,20\n9,200,31");

        // The Poisson estimate of a rate is the count over the exposure.
        AssertClose((31.0 - 5) / (2 * 30 + 5 * 10 + 1 * 60), fit.Estimates["r"].Value, relative: 1e-6);
    }

    [Fact]
    public void A_declared_gap_is_an_ordinary_window()
    {
        string model = Decay + "parameter gap = 2\nobserve y ~ normal(incidence(loss, gap), 1)";

        var fit = Fit(model, $"t,y\n3,{Lost(1, 3)}\n10,{Lost(8, 10)}\n17,{Lost(15, 17)}");

        AssertClose(Rate, fit.Estimates["r"].Value, relative: 1e-6);
    }

    [Fact]
    public void Uneven_spans_stay_accurate_where_the_running_total_no_longer_changes()
    {
        const string model = """
            parameter r = 1.1
            compartment X = 1000
            infected X
            flow loss: X -> @ r * X
            estimate r in 0.5..2
            observe y ~ lognormal(incidence(loss, gap), 0.01)
            """;
        double[] times = [0, 3, 6, 9, 12, 40, 43, 47, 58, 61];
        double[] means = [.. times.Zip(times.Skip(1), (from, to) => Lost(from, to, rate: 1))];
        string rows = string.Join('\n', times.Skip(1).Zip(means, (t, mean) => $"{t},{mean}"));

        var fit = Fit(model, "t,y\n" + rows);

        AssertClose(means, MeansOf(fit), relative: 1e-5);
    }

    [Fact]
    public void The_gradient_is_exact_with_spans_gaps_and_columns()
    {
        string model = Decay + "observe diff(y) ~ normal(column(\"share\") * incidence(loss) + r * gap, 1)";
        var fit = Fit(model, "t,share,y\n1,1,0\n4,0.5,100\n11,0.25,190");
        var parameter = fit.Problem.Parameters[0];
        const double r = 0.2;
        double[] point = [parameter.CoordinateOf(r)];
        double[] gradient = [0];

        new Objective(fit.Problem, CancellationToken.None).Evaluate(point, gradient);

        double slope = Slope(from: 1, to: 4, share: 0.5, rise: 100) + Slope(from: 4, to: 11, share: 0.25, rise: 90);
        Assert.True(fit.Problem.HasSensitivities);
        AssertClose(slope * parameter.Jacobian(point[0]), gradient[0], relative: 1e-6);

        static double Slope(double from, double to, double share, double rise)
        {
            double mean = share * Lost(from, to, r) + r * (to - from);
            double lostByRate = 1000 * (to * Math.Exp(-r * to) - from * Math.Exp(-r * from));
            return (rise - mean) * (share * lostByRate + to - from);
        }
    }

    private static double Lost(double from, double to, double rate = Rate) =>
        1000 * (Math.Exp(-rate * from) - Math.Exp(-rate * to));

    /// <summary>The fitted mean of each datum, one series after another.</summary>
    private static IEnumerable<double> MeansOf(FitResult fit)
    {
        var bySeries = Residuals.At(fit.Problem, fit.Estimation.Best.Point);
        return bySeries.SelectMany(residuals => residuals.All).Select(residual => residual.Expected);
    }
}
