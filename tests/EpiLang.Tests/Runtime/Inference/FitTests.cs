using CsCheck;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Runtime.Inference;
using MathNet.Numerics.Distributions;

namespace EpiLang.Tests.Runtime.Inference;

public sealed class FitTests : IDisposable
{
    private static readonly string School = File.ReadAllText(ExamplePath("school_flu")),
        Boys = ExamplePath("school_flu.csv");
    private static readonly string LeastSquares = School
        .Replace("negbin(I, k)", "normal(I, 1)")
        .Replace(", k in 0..1000", "");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Where_keeps_a_period_and_a_list_of_values()
    {
        var model = EpiModel.Parse(
            "parameter k = 1; output y = k; estimate k in 0..100; observe n ~ poisson(y); simulate from = 2020-01-01"
        );
        string data = scratch.Write(
            "d.csv",
            "date,site,n\n2020-01-02,a,90\n2020-01-03,a,4\n2020-01-04,c,70\n2020-01-05,b,8\n2020-01-06,b,90"
        );
        Close(
            6,
            model
                .Fit(data, new() { Where = { ["date"] = "2020-01-03..2020-01-05", ["site"] = "a,b" } })
                .Estimates["k"]
                .Value,
            1e-5
        );
    }

    [Theory]
    [InlineData("7,70 14,NA 21,70 28,NA 35,70")]
    [InlineData("7,70 14,70 28,70 42,70")]
    public void Missing_weeks_do_not_widen_the_window_even_when_they_are_many(string rows)
    {
        var fit = EpiModel
            .Parse(
                "parameter k = 1; compartment X; flow f: -> X @ k; estimate k in 0..100; observe cases ~ poisson(incidence(f))"
            )
            .Fit(scratch.Write("d.csv", "t,cases\n" + rows.Replace(' ', '\n')));
        Close(10, fit.Estimates["k"].Value, 1e-5);
        Assert.Contains("incidence over 7", Assert.Single(fit.Warnings).Message);
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(0.01, 4)]
    [InlineData(9.9, 0.001)]
    public void The_school_outbreak_from_any_first_guess(double beta, double gamma)
    {
        var fit = Example("school_flu").Fit(Boys, new() { Set = { ["beta"] = beta, ["gamma"] = gamma } });
        Close(
            [1.726641, 0.541046, -60.83501, 127.67002, 1.726641 / 0.541046],
            [fit.Estimates["beta"].Value, fit.Estimates["gamma"].Value, fit.LogLikelihood, fit.Aic, fit.R0.Value],
            3e-6
        );
        Close(
            [11.974, 1.6416, 1.8216],
            [fit.Estimates["k"].Value, fit.Estimates["beta"].Lower, fit.Estimates["beta"].Upper],
            1e-4
        );
    }

    [Fact]
    public void Least_squares() =>
        Close(
            [1.669226, 0.443450],
            EpiModel.Parse(LeastSquares).Fit(Boys).Estimates.Values.Select(each => each.Value),
            2e-6
        );

    [DataFact]
    public void Public_files_are_read_as_they_are()
    {
        var bedridden = EpiModel.Parse(LeastSquares.Replace("in_bed ~", "B ~"));
        Close(
            [1.664929, 0.446289],
            bedridden
                .Fit(PublicData.Path("outbreaks/bsflu_data.txt"), new() { TimeColumn = "day" })
                .Estimates.Values.Select(each => each.Value),
            2e-6
        );
        Close(-60.83501, Example("school_flu").Fit(PublicData.Path("outbreaks/school_1978.csv")).LogLikelihood, 1e-6);

        static EpiModel Level(string column, string from) =>
            EpiModel.Parse(
                $"parameter m = 10\noutput x = m\nestimate m in 0..1e7\nobserve {column} ~ poisson(m)\nsimulate from = {from}"
            );
        string french = PublicData.Path("surveillance/covid_hospit.csv");
        Fails(
            "EPI0603",
            () => Level("hosp", "2020-03-01").Fit(french, new() { Where = { ["dep"] = "01" } }),
            "2020-03-18",
            "--where sexe=0"
        );
        Close(
            File.ReadLines(french)
                .Select(line => line.Replace("\"", "").Split(';'))
                .Where(cells => cells[0] == "01" && cells[1] == "0")
                .Average(cells => Number(cells[3])),
            Level("hosp", "2020-03-01")
                .Fit(french, new() { Where = { ["dep"] = "01", ["sexe"] = "0" } })
                .Estimates["m"]
                .Value,
            1e-6
        );
        string italian = PublicData.Path("surveillance/dpc-covid19-ita-andamento-nazionale.csv");
        Close(
            File.ReadLines(italian).Skip(1).Average(line => Number(line.Split(',')[3])),
            Level("terapia_intensiva", "2020-02-24").Fit(italian).Estimates["m"].Value,
            1e-6
        );
    }

    [Fact]
    public void The_posterior_matches_Stans_and_carries_into_runs()
    {
        string text =
            School
                .Replace("k = 5", "spread = 0.2")
                .Replace("negbin(I, k)", "negbin(I, 1 / spread)")
                .Replace(
                    "beta in 0..10, gamma in 0..5, k in 0..1000",
                    "beta ~ normal(2, 1) in 0..100, gamma ~ normal(0.4, 0.5) in 0..100, spread ~ exponential(5)"
                ) + "scenario half { beta = beta / 2 }";
        var fit = EpiModel.Parse(text).Fit(Boys, new() { Sample = 1000, Seed = 1 });
        Close(
            [1.74, 1.64, 1.85, 0.54, 0.45, 0.64],
            fit.Estimates.Values.Take(2).SelectMany(each => new[] { each.Value, each.Lower, each.Upper }),
            0,
            0.015
        );
        Assert.All(fit.Estimates.Values, each => Assert.True(each.RHat < 1.01 && each.Ess > 1000));
        foreach (string name in new[] { "draws.csv", "draws.json" })
        {
            fit.Save(scratch[name]);
            var runs = Run(
                text,
                new()
                {
                    ParametersFile = scratch[name],
                    Scenario = "all",
                    Table = Table.Final,
                    Columns = ["beta"],
                }
            );
            Assert.Equal([.. fit.Draws["beta"], .. fit.Draws["beta"].Select(beta => beta / 2)], runs["beta"]);
        }
    }

    [Fact]
    public void Sampling_recovers_a_conjugate_posterior()
    {
        var fit = Fit(
            "parameter m = 1\noutput x = m\nestimate m ~ gamma(2, 1)\nobserve n ~ poisson(m)",
            "t,n\n1,0\n2,1\n3,0",
            new() { Sample = 4000, Seed = 2 }
        ).Estimates["m"];
        Close([0.75, Gamma.InvCDF(3, 4, 0.025), Gamma.InvCDF(3, 4, 0.975)], [fit.Value, fit.Lower, fit.Upper], 0.05);
    }

    [Theory]
    [InlineData("normal(m, 2)")]
    [InlineData("lognormal(m, 2)")]
    [InlineData("poisson(m)")]
    [InlineData("negbin(m, 2)")]
    [InlineData("negbin(m, 2e5)")]
    [InlineData("binomial(20, m / 20)")]
    public void Likelihoods_have_their_constants(string distribution)
    {
        var fit = Fit(
            $"parameter m = 1\noutput x = m\nestimate m in 0..20\nobserve n ~ {distribution}",
            "t,n\n1,3\n2,8"
        );
        double m = fit.Estimates["m"].Value,
            size = distribution.Contains("2e5") ? 2e5 : 2;
        Close(
            new[] { 3, 8 }.Sum(n =>
                distribution[..3] switch
                {
                    "nor" => Normal.PDFLn(m, 2, n),
                    "log" => LogNormal.PDFLn(Math.Log(m), 2, n),
                    "poi" => Poisson.PMFLn(m, n),
                    "neg" => NegativeBinomial.PMFLn(size, size / (size + m), n),
                    _ => Binomial.PMFLn(m / 20, 20, n),
                }
            ),
            fit.LogLikelihood,
            1e-8
        );
        Close(distribution[0] == 'l' ? Math.Sqrt(24) : 5.5, m, 1e-5);
    }

    [Fact]
    public void Gradients_agree_with_finite_differences() =>
        Gen.Select(RandomModels.Epidemic(closed: false), Gen.Int[0, 4])
            .ForSeeded(15, each =>
            {
                string[] twists =
                [
                    "",
                    "at 6.5: p0 = p0 * p8",
                    "every 4: move p12 * S from S to R",
                    "flow S -> R @ ramp(t, 10 * p12: 0, 12: p8) * steps(t, 0: 1, 7: p0) * S",
                    "scenario s { p9 = p8 / 2; R = 5 * p0 }\nparameter twice = 2 * p12\nflow R -> @ twice * R",
                ];
                string text =
                    $"{each.Item1}\n{twists[each.Item2]}\nflow seen: I2 -> R @ 0.1 * I2\nestimate p0 in 0..2, p8 ~ lognormal(1, 1), p12 ~ beta(1.5, 1) in 0..1.1, I1\n"
                    + "observe a ~ negbin(1 + 9 * incidence(seen), 5 * p8)\nobserve b ~ normal(S / N, p12 + 0.1)";
                var problem = new FitPlanner(
                    Internals.CacheOf(text),
                    scratch.Write("d.csv", "t,a,b\n3,2,0.8\n6,4,\n9,1,0.5\n15,3,0.6"),
                    new() { Scenario = each.Item2 == 4 ? "s" : null }
                ).Problem;
                var objective = new Objective(
                    problem with
                    {
                        Settings = problem.Settings with { Rtol = 1e-12 },
                    },
                    default
                )
                {
                    OfCoordinates = true,
                };
                double[] point = [0.1, -0.7, 0.3, 0.2],
                    gradient = new double[4];
                objective.Evaluate(point, gradient);
                double Moved(int k, double by) => objective.Evaluate([.. point.Select((u, j) => j == k ? u + by : u)]);
                Assert.True(problem.HasTangents);
                Close(point.Select((_, k) => (Moved(k, 1e-5) - Moved(k, -1e-5)) / 2e-5), gradient, 1e-5, 1e-6);
            });

    [Fact]
    public void The_day_of_a_lockdown_is_found_by_the_stated_fallback()
    {
        const string model =
            "parameter day = 12.3, r = 0.2\nstate x = 1\nx' = steps(t, 0: r, day: -0.1) * x\nestimate day in 1..29, r in 0..1\nobserve x ~ lognormal(x, 0.01)";
        var truth = Run(model, new() { To = 30 });
        var fit = Fit(
            model,
            "t,x\n" + string.Concat(truth["t"].Zip(truth["x"], (t, x) => FormattableString.Invariant($"{t},{x}\n"))),
            new() { Set = { ["day"] = 25, ["r"] = 0.5 } }
        );
        Close([12.3, 0.2], fit.Estimates.Values.Select(each => each.Value), 1e-5);
        Assert.Contains("central differences", Assert.Single(fit.Warnings).Message);
    }

    [Fact]
    public void Intervals_cover_the_truth_95_times_in_100()
    {
        const int sets = 200;
        var model = EpiModel.Parse(
            "parameter b = 1e-4, g = 0.4\ncompartment S = 9995, I = 5\nflow f: S -> I @ b * S * I\nflow I -> @ g * I\nestimate b in 0..1, g in 0..5\nobserve n ~ poisson(0.1 * incidence(f))"
        );
        double[] means = model.Run(
            new()
            {
                To = 24,
                Every = 2,
                Columns = ["incidence(f)"],
            }
        )["incidence(f)"];
        var random = new Random(1);
        int covered = Enumerable
            .Range(0, sets)
            .Sum(_ =>
            {
                var fit = model
                    .Fit(
                        scratch.Write(
                            "d.csv",
                            "day,n\n"
                                + string.Concat(
                                    means
                                        .Index()
                                        .Skip(1)
                                        .Select(row => $"{2 * row.Index},{Poisson.Sample(random, 0.1 * row.Item)}\n")
                                )
                        ),
                        new() { Threads = 1 }
                    )
                    .Estimates;
                return new[] { (fit["b"], 1e-4), (fit["g"], 0.4) }.Count(each =>
                    each.Item1.Lower <= each.Item2 && each.Item2 <= each.Item1.Upper
                );
            });
        Assert.InRange(covered / (2.0 * sets), 0.91, 0.985);
    }

    [Fact]
    public void A_bound_and_a_confusion_are_said_in_words()
    {
        var bounded = Fit("parameter m = 1\noutput x = m\nestimate m in 0..2\nobserve n ~ poisson(m)", "t,n\n1,3\n2,8");
        Assert.Equal(2, bounded.Estimates["m"].Value);
        Assert.Contains("sits on its upper bound", Assert.Single(bounded.Warnings).Message);
        var confused = Fit(
            "parameter a = 1, b = 2\noutput x = a\nestimate a in 0..50, b in 0..50\nobserve n ~ poisson(a * b)",
            "t,n\n1,3\n2,8"
        );
        Assert.Contains(confused.Warnings, warning => warning.Message.Contains("tell a and b apart"));
    }

    [Fact]
    public void A_missing_week_does_not_double_the_next()
    {
        var fit = Fit(
            "parameter r = 5\ncompartment X\nflow f: -> X @ r\nestimate r in 0..99\nobserve n ~ poisson(incidence(f))",
            "t,n\n28,70\n7,70\n14,70\n21,NA\n35,70"
        );
        Close(10, fit.Estimates["r"].Value, 1e-5);
    }

    [Theory]
    [InlineData("t,n[a],n[b]\n1,2,6\n2,4,")]
    [InlineData("t,g,n\n1,A,2\n1,b,6\n2,a,4")]
    public void Strata_come_wide_or_long(string table) =>
        Close(
            [3, 6],
            Fit(
                "dimension g = [a, b]\nparameter m[g] = 1\noutput x = 1\nestimate m in 0..99\nobserve n[i in g] ~ poisson(m[i])",
                table
            )
                .Estimates.Values.Select(each => each.Value),
            1e-5
        );

    [Theory]
    [InlineData("2020-03-02|2020-03-13")]
    [InlineData("2020-03-02T18:00:00|2020-03-13 17:00")]
    [InlineData("02/03/2020|13/03/2020")]
    [InlineData("3/2/20|3/13/20")]
    [InlineData("2.3.2020|13.03.2020")]
    [InlineData("2 mars 2020|\"March 13, 2020\"")]
    [InlineData("20200302|20200313")]
    [InlineData("1|12")]
    public void Dates_are_read_as_agencies_write_them(string dates) =>
        Close(1, Fit(Clock, $"Date,n\n{dates.Split('|')[0]},1\n{dates.Split('|')[1]},12").Estimates["r"].Value, 1e-6);

    [Theory]
    [InlineData("date,n\n03/04/2020,1\n03/05/2020,2", "EPI0603", "--dates day-first")]
    [InlineData("date,n\n2020-03-02,1\n2020-03-03,1\n2020-02-30,2", "EPI0603", "d.csv:4")]
    [InlineData(
        "date,n\n2020-03-02,1\n2020-03-02,2",
        "EPI0603",
        "d.csv:3: error EPI0603: 'n' has a second value at t = 1 (2020-03-02)"
    )]
    [InlineData("t,n\n1,-1", "EPI0603", "negative")]
    [InlineData("t,n\n1,2.5", "EPI0603", "fractional")]
    [InlineData("week,n\n1,2", "EPI0603", "--time")]
    public void Bad_data_are_named_by_their_row(string table, string code, string cause) =>
        Fails(code, () => Fit(Clock, table), cause);

    [Fact]
    public void An_impossible_count_is_named_and_zeros_add_nothing()
    {
        const string model =
            "parameter m = 1\noutput x = m\nestimate m in 0..9\nobserve n ~ poisson(if t > 3 then m else 0)";
        Assert.Equal(4, Fails("EPI0606", () => Fit(model, "t,n\n1,0\n2,\n3,3"), "t = 3").Line);
        Close(Poisson.PMFLn(3, 3), Fit(model, "t,n\n1,0\n2,\n4,3").LogLikelihood, 1e-9);
    }

    private static string Clock =>
        "parameter r = 2\noutput x = r\nestimate r in 0..9\nobserve n ~ poisson(r * t)\nsimulate from = 2020-03-01";

    private FitResult Fit(string model, string table, FitOptions options = null) =>
        EpiModel.Parse(model).Fit(scratch.Write("d.csv", table), options);
}
