using Xunit.Abstractions;

namespace EpiLang.Tests.Runtime.Inference.Profiles;

/// <summary>
/// Fits data that were simulated from known values, and counts how often the 95% intervals cover those values.
/// Set EPILANG_TRIALS=long for a count that is large enough to tell 95% from 90%.
/// </summary>
public class CoverageTests(ITestOutputHelper output)
{
    [Fact]
    public void Intervals_cover_the_true_values_95_times_in_100()
    {
        int dataSetsPerModel = TrialSize.IsLong ? 40 : 2;

        var covered = KnownEpidemic.All.SelectMany(epidemic => FitSimulatedData(epidemic, dataSetsPerModel)).ToList();

        double share = covered.Count(isCovered => isCovered) / (double)covered.Count;
        output.WriteLine($"In all: {share:P1} of {covered.Count} intervals");
        Assert.InRange(share, TrialSize.IsLong ? 0.90 : 0.85, TrialSize.IsLong ? 0.99 : 1);
    }

    /// <summary>For each interval of each fit, whether it covers the true value.</summary>
    private List<bool> FitSimulatedData(KnownEpidemic epidemic, int dataSets)
    {
        var model = EpiModel.Parse(epidemic.Model);
        var random = new Random(1);
        var covered = new List<bool>();
        for (int dataSet = 0; dataSet < dataSets; dataSet++)
        {
            var fit = Fits.Fit(model, epidemic.Simulate(random), new FitOptions { Threads = 1 });

            Assert.DoesNotContain(fit.Warnings, warning => warning.Code == "EPI0609");
            foreach (var (name, truth) in epidemic.Truth)
                covered.Add(fit.Estimates[name].Lower <= truth && truth <= fit.Estimates[name].Upper);
        }

        output.WriteLine($"{epidemic.Name}: {covered.Count(isCovered => isCovered)} of {covered.Count}");
        return covered;
    }
}
