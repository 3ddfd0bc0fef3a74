using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Project.Trials;

/// <summary>Holds every method to an independent answer, on models that nobody wrote.</summary>
public class GeneratedModelTests
{
    private const int LargeGroup = 1000;

    /// <summary>
    /// The reference and the fixed steps are of first order at a threshold, and err by less than this.
    /// </summary>
    private const double PeopleTolerance = 1e-3 * LargeGroup;

    private const double FixedStep = 2e-4;

    private static readonly Compartment[] Compartments = Enum.GetValues<Compartment>();
    private static readonly string[] Totals = Array.ConvertAll(Compartments, GeneratedModel.TotalOf);

    private static readonly Method[] AdaptiveMethods = [Method.Auto, Method.Rk45, Method.Stiff];
    private static readonly Method[] FixedStepMethods = [Method.Euler, Method.Heun, Method.Rk4, Method.ImplicitEuler];

    public static TheoryData<int> ManySeeds => Seeds(quick: 8, whenLong: 200);

    public static TheoryData<int> FewSeeds => Seeds(quick: 2, whenLong: 40);

    [Theory]
    [MemberData(nameof(ManySeeds))]
    public void Deterministic_methods_agree_with_small_steps(int seed)
    {
        var generated = new ModelGenerator(seed, maxGroups: 3, LargeGroup).Generate();
        var model = EpiModel.Parse(generated.ToString());

        var expected = SmallSteps.Solve(generated);

        foreach (var method in AdaptiveMethods)
            AssertFollows(expected, model.Run(new() { Method = method }), $"{method}\n{generated}");
        foreach (var method in FixedStepMethods)
        {
            if (RunUnlessLoud(model, method) is { } result)
                AssertFollows(expected, result, $"{method}\n{generated}");
        }
    }

    [Theory]
    [MemberData(nameof(ManySeeds))]
    public void Export_and_import_change_nothing(int seed)
    {
        var model = EpiModel.Parse(new ModelGenerator(seed, maxGroups: 3, LargeGroup).Generate().ToString());
        using var scratch = new Scratch();

        var imported = EpiModel.Load(scratch.Write("model.xml", model.ExportSbml()));

        var expected = model.Run();
        var actual = imported.Run(new() { Columns = Totals });
        foreach (string total in Totals)
            AssertClose(expected[total], actual[total], relative: 0, absolute: 1e-6 * LargeGroup);
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void The_rows_asked_for_change_nothing(int seed)
    {
        var model = EpiModel.Parse(new ModelGenerator(seed, maxGroups: 3, groupSize: 20_000).Generate().ToString());

        foreach (var method in new[] { Method.Auto, Method.Stiff, Method.Gillespie, Method.TauLeap, Method.Binomial })
        {
            var fine = model.Run(
                new()
                {
                    Method = method,
                    Seed = 1,
                    Every = 0.1,
                }
            );
            var coarse = model.Run(
                new()
                {
                    Method = method,
                    Seed = 1,
                    Every = 4,
                }
            );

            foreach (string total in Totals)
                AssertClose(coarse[total], [.. coarse["t"].Select(t => fine.At(t, total))], relative: 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Stochastic_methods_follow_the_master_equation(int seed)
    {
        var generated = new ModelGenerator(seed, maxGroups: 2, groupSize: 4).Generate();
        var model = EpiModel.Parse(generated.ToString());

        var law = MasterEquation.Solve(generated);

        foreach (var method in new[] { Method.Gillespie, Method.TauLeap, Method.Binomial })
        {
            var result = RunEnsemble(model, method, runs: 500);
            foreach (var compartment in new[] { Compartment.S, Compartment.R })
            {
                double mean = law.MeanOf(census => census.Total(compartment));
                double variance = law.MeanOf(census => Math.Pow(census.Total(compartment) - mean, 2));
                Moments.AssertMoments(mean, variance, result[GeneratedModel.TotalOf(compartment)]);
            }
        }
    }

    /// <summary>
    /// A small population is never leapt over, so here the exact method stands in for the master equation.
    /// </summary>
    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Leaps_follow_the_exact_method(int seed)
    {
        var model = EpiModel.Parse(new ModelGenerator(seed, maxGroups: 2, groupSize: 10_000).Generate().ToString());

        var exact = RunEnsemble(model, Method.Gillespie, runs: 200);
        var leapt = RunEnsemble(model, Method.TauLeap, runs: 200);

        foreach (string total in Totals)
        {
            AssertSameMean(exact[total], leapt[total]);
            AssertSameMean(SquaredDeviations(exact[total]), SquaredDeviations(leapt[total]));
        }
    }

    private static TheoryData<int> Seeds(int quick, int whenLong) =>
        [.. Enumerable.Range(1, TrialSize.IsLong ? whenLong : quick)];

    /// <summary>Gives null if the method says that its steps overdraw a compartment, or may repeat an event.</summary>
    private static RunResult RunUnlessLoud(EpiModel model, Method method)
    {
        try
        {
            var result = model.Run(new() { Method = method, Dt = FixedStep });
            return result.Diagnostics.Any(warning => warning.Code == "EPI0426") ? null : result;
        }
        catch (EpiLangException refusal) when (refusal.Diagnostics[0].Code == "EPI0404")
        {
            return null;
        }
    }

    private static RunResult RunEnsemble(EpiModel model, Method method, int runs)
    {
        var options = new RunOptions
        {
            Method = method,
            Dt = method == Method.Binomial ? 0.01 : null,
            Runs = runs,
            Seed = 1,
            Table = Table.Final,
        };
        var result = model.Run(options);

        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.IsError);
        return result;
    }

    private static void AssertFollows(List<Census> expected, RunResult actual, string description)
    {
        foreach (var compartment in Compartments)
        {
            double[] totals = actual[GeneratedModel.TotalOf(compartment)];
            double error = expected.Zip(totals, (census, total) => Math.Abs(census.Total(compartment) - total)).Max();

            Assert.Equal(expected.Count, totals.Length);
            Assert.True(error < PeopleTolerance, $"{compartment} is out by {error} under {description}");
        }
    }

    private static double[] SquaredDeviations(double[] sample)
    {
        double mean = sample.Mean();
        return Array.ConvertAll(sample, value => (value - mean) * (value - mean));
    }

    private static void AssertSameMean(double[] first, double[] second)
    {
        double standardError = Math.Sqrt(first.Variance() / first.Length + second.Variance() / second.Length);
        AssertClose(first.Mean(), second.Mean(), relative: 0, absolute: Moments.MaxStandardErrors * standardError);
    }
}
