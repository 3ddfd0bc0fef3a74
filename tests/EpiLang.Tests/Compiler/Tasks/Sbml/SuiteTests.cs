using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>Checks the import against public models: the SBML Test Suite, and epidemic models from BioModels.</summary>
public class SuiteTests(ITestOutputHelper output)
{
    private const int StochasticRuns = 10_000;

    [DataFact]
    public void Semantic_cases_pass_and_none_is_silently_wrong()
    {
        const double MinShareThatPass = 0.98;

        var verdicts = JudgeAll("semantic");

        var failures = verdicts.FindAll(verdict => verdict.Outcome != CaseOutcome.Passed);
        int passCount = verdicts.Count - failures.Count;
        Assert.DoesNotContain(failures, verdict => verdict.Outcome == CaseOutcome.Wrong);
        Assert.True(passCount >= MinShareThatPass * verdicts.Count, string.Join('\n', failures));
    }

    [DataFact]
    public void Cases_beyond_scope_pass_or_are_refused_by_name()
    {
        var verdicts = JudgeAll("beyond-scope");

        Assert.DoesNotContain(verdicts, verdict => verdict.Outcome is not (CaseOutcome.Passed or CaseOutcome.Refused));
    }

    [DataFact]
    public void Stochastic_cases_pass_at_10000_runs() => Assert.All(SuiteCase.AllIn("stochastic"), AssertMomentsMatch);

    [DataFact]
    public void BioModels_import_and_run_without_a_warning()
    {
        // An import runs from 0 to 100 by default.
        const int DefaultRowCount = 101;
        string[] files = Directory.GetFiles(PublicData.Path("biomodels"), "BIOMD*.xml");

        var models = Array.ConvertAll(files, EpiModel.Load);

        Assert.Equal(10, models.Length);
        Assert.All(models, model => Assert.Equal(DefaultRowCount, model.Run().RowCount));
        Assert.All(models, model => Assert.Empty(model.Warnings));
    }

    [DataFact]
    public void Rahman_2016_matches_its_reference_simulation()
    {
        const int IdColumn = 0;
        const int ValueColumn = 4;
        const int TimeColumn = 5;
        var model = EpiModel.Load(PublicData.Path("biomodels/rahman2016/model_Rahman_MBS2016.xml"));
        var parameters = ReadRahmanTable("parameters")
            .ToDictionary(row => row[IdColumn], row => ParseNumber(row[ValueColumn]));
        var reference = ReadRahmanTable("simulatedData");

        var result = model.Run(new() { Set = parameters });

        var expected = reference.Select(row => ParseNumber(row[ValueColumn]));
        var actual = reference.Select(row => result.At(ParseNumber(row[TimeColumn]), "prevalence"));
        AssertClose(expected, actual, relative: 1e-5);
    }

    private List<Verdict> JudgeAll(string category)
    {
        var cases = SuiteCase.AllIn(category).AsParallel().AsOrdered();
        var verdicts = cases.Select(suiteCase => suiteCase.Judge()).ToList();

        var failures = verdicts.FindAll(verdict => verdict.Outcome != CaseOutcome.Passed);
        foreach (var failure in failures)
            output.WriteLine(failure.ToString());
        output.WriteLine($"{verdicts.Count - failures.Count} of {verdicts.Count} passed");
        return verdicts;
    }

    private static void AssertMomentsMatch(SuiteCase suiteCase)
    {
        // A correct simulator misses the bounds at a few of the 50 times, by chance.
        const int MaxMisses = 3;
        var expected = suiteCase.ReadExpected();
        var options = suiteCase.CreateOptions();
        options.Method = Method.Gillespie;
        options.Runs = StochasticRuns;
        options.Seed = 1;
        options.Threads = null;

        var result = EpiModel.Load(suiteCase.ModelFile).Run(options);

        foreach (string name in suiteCase.Variables)
        {
            int misses = CountMisses(result[name], expected[name + "-mean"], expected[name + "-sd"]);
            Assert.True(misses <= MaxMisses, $"{suiteCase.Name}: {name} misses {misses} times");
        }
    }

    /// <summary>The values hold all the rows of the first run, then those of the second, and so on.</summary>
    private static int CountMisses(double[] values, double[] means, double[] standardDeviations)
    {
        int rowCount = means.Length;
        int misses = 0;
        for (int row = 0; row < rowCount; row++)
        {
            double[] sample = [.. Enumerable.Range(0, StochasticRuns).Select(run => values[run * rowCount + row])];
            if (IsOutsideBounds(sample, means[row], standardDeviations[row]))
                misses++;
        }
        return misses;
    }

    /// <summary>The bounds are the suite's. The score of the variance is scaled by the sample's kurtosis.</summary>
    private static bool IsOutsideBounds(double[] sample, double mean, double sd)
    {
        const double MaxMeanScore = 3;
        const double MaxVarianceScore = 5;
        const double ToleranceWithoutNoise = 1e-5;
        if (sd == 0)
            return sample.Any(value => Math.Abs(value - mean) > ToleranceWithoutNoise);

        double meanScore = Math.Sqrt(sample.Length) * (sample.Mean() - mean) / sd;
        double varianceScore = Math.Sqrt(sample.Length / (sample.Kurtosis() + 2)) * (sample.Variance() / (sd * sd) - 1);
        return Math.Abs(meanScore) > MaxMeanScore || Math.Abs(varianceScore) > MaxVarianceScore;
    }

    /// <summary>The rows of a tab-separated table, without its header.</summary>
    private static List<string[]> ReadRahmanTable(string table)
    {
        var lines = File.ReadLines(PublicData.Path($"biomodels/rahman2016/{table}_Rahman_MBS2016.tsv"));
        return [.. lines.Skip(1).Select(line => line.Split('\t'))];
    }
}
