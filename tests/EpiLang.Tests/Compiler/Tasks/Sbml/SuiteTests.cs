using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

public class SuiteTests(ITestOutputHelper output)
{
    [DataFact]
    public void Semantic_cases_pass_and_none_is_silently_wrong()
    {
        var verdicts = Verdicts("semantic");
        Assert.DoesNotContain(verdicts, verdict => verdict.Contains("wrong"));
        Assert.True(
            verdicts.Count(verdict => verdict.EndsWith("passed", StringComparison.Ordinal)) >= 0.98 * verdicts.Count,
            string.Join('\n', verdicts.Where(verdict => !verdict.EndsWith("passed", StringComparison.Ordinal)))
        );
    }

    [DataFact]
    public void Cases_beyond_scope_pass_or_are_refused_by_name() =>
        Assert.All(Verdicts("beyond-scope"), verdict => Assert.Matches("passed|refused", verdict));

    // The bounds are the suite's; the one on the variance is scaled by the kurtosis. A right simulator misses a few of the 50 times by chance.
    [DataFact]
    public void Stochastic_cases_pass_at_10000_runs() => Assert.All(SuiteCase.In("stochastic"), each =>
        {
            const int runs = 10_000;
            var (expected, result) = (
                each.Expected(),
                EpiModel
                    .Load(each.ModelFile)
                    .Run(
                        each.Options()
                            .With(run =>
                                (run.Method, run.Runs, run.Seed, run.Threads) = (Method.Gillespie, runs, 1, null)
                            )
                    )
            );
            foreach (string name in each.Variables)
            {
                var (mean, sd, values) = (expected[name + "-mean"], expected[name + "-sd"], result[name]);
                int misses = Enumerable
                    .Range(0, mean.Length)
                    .Count(row =>
                    {
                        double[] sample = [.. Enumerable.Range(0, runs).Select(run => values[run * mean.Length + row])];
                        if (sd[row] == 0)
                            return sample.Any(value => Math.Abs(value - mean[row]) > 1e-5);
                        return Math.Abs(Math.Sqrt(runs) * (sample.Mean() - mean[row]) / sd[row]) > 3
                            || Math.Abs(
                                Math.Sqrt(runs / (sample.Kurtosis() + 2))
                                    * (sample.Variance() / (sd[row] * sd[row]) - 1)
                            ) > 5;
                    });
                Assert.True(misses <= 3, $"{each.Name}: {name} misses {misses} times");
            }
        });

    [DataFact]
    public void BioModels_import_and_run_without_a_warning()
    {
        string[] files = Directory.GetFiles(PublicData.Path("biomodels"), "BIOMD*.xml");
        Assert.Equal(10, files.Length);
        Assert.All(files.Select(EpiModel.Load), model =>
            Assert.Equal((101, ""), (model.Run().RowCount, string.Join('\n', model.Warnings)))
        );
    }

    [DataFact]
    public void Rahman_2016_matches_its_reference_simulation()
    {
        static List<string[]> Rows(string kind) =>
            [
                .. File.ReadLines(PublicData.Path($"biomodels/rahman2016/{kind}_Rahman_MBS2016.tsv"))
                    .Skip(1)
                    .Select(line => line.Split('\t')),
            ];
        var result = EpiModel
            .Load(PublicData.Path("biomodels/rahman2016/model_Rahman_MBS2016.xml"))
            .Run(new() { Set = Rows("parameters").ToDictionary(row => row[0], row => Number(row[4])) });
        Close(
            Rows("simulatedData").Select(row => Number(row[4])),
            Rows("simulatedData").Select(row => result.At(Number(row[5]), "prevalence")),
            1e-5
        );
    }

    private List<string> Verdicts(string part)
    {
        var verdicts = SuiteCase
            .In(part)
            .AsParallel()
            .AsOrdered()
            .Select(each => $"{each.Name} {each.Verdict()}")
            .ToList();
        foreach (string verdict in verdicts.Where(verdict => !verdict.EndsWith("passed", StringComparison.Ordinal)))
            output.WriteLine(verdict);
        output.WriteLine(
            $"{verdicts.Count(verdict => verdict.EndsWith("passed", StringComparison.Ordinal))} of {verdicts.Count} passed"
        );
        return verdicts;
    }
}
