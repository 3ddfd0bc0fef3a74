using MathNet.Numerics.Statistics;

namespace EpiLang.Tests.Runtime.Tables.Writing;

public class StatisticsTableTests
{
    [Fact]
    public void Each_quantity_has_five_columns_after_the_varied_values_and_the_time()
    {
        string[] expected = ["beta", "t", "mean(S)", "sd(S)", "q05(S)", "median(S)", "q95(S)"];

        var statistics = RunEnsembles(Table.Stats);

        Assert.Equal(expected, statistics.Columns.Take(expected.Length));
    }

    [Fact]
    public void Statistics_are_those_of_the_series()
    {
        var series = RunEnsembles(Table.Series);
        bool IsAtChosenPoint(int row) => series["beta"][row] == 0.3 && series["t"][row] == 100;
        double[] sample = [.. series["R"].Where((_, row) => IsAtChosenPoint(row))];

        // The expected values are Math.NET's, with the definition of a quantile that R uses by default.
        double Quantile(double level) => sample.QuantileCustom(level, QuantileDefinition.R7);
        double[] expected = [sample.Mean(), sample.StandardDeviation(), Quantile(0.05), Quantile(0.5), Quantile(0.95)];

        var statistics = RunEnsembles(Table.Stats);

        // Each beta has five rows, for t = 0, 50, 100, 150 and 200. The columns of R are the last.
        const int rowOfChosenPoint = 5 + 2;
        var columnsOfR = statistics.Columns.TakeLast(expected.Length);
        AssertClose(expected, columnsOfR.Select(column => statistics[column][rowOfChosenPoint]), relative: 1e-12);
    }

    private static RunResult RunEnsembles(Table table)
    {
        var options = new RunOptions
        {
            Method = Method.Gillespie,
            Runs = 300,
            Seed = 7,
            Every = 50,
            Table = table,
            Vary = { ["beta"] = [0.2, 0.3] },
        };
        return LoadExample("sir").Run(options);
    }
}
