using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Recorders;

namespace EpiLang.Runtime.Inference;

/// <summary>Adds up the log-likelihood of the data, and its gradient, as the rows of a run arrive.</summary>
internal sealed class LikelihoodSum(FitProblem problem) : IRowTarget
{
    /// <summary>For each series, the position of the first datum that the run has not reached.</summary>
    private readonly int[] nextDatum = new int[problem.Observed.Count];

    public double LogLikelihood { get; private set; }

    /// <summary>The derivatives by the free parameters' values. They stay 0 without sensitivities.</summary>
    public double[] Gradient { get; } = new double[problem.ParameterCount];

    public void Reset()
    {
        LogLikelihood = 0;
        Array.Clear(Gradient);
        Array.Clear(nextDatum);
    }

    public void Add(double t, ReadOnlySpan<double> values)
    {
        for (int s = 0; s < nextDatum.Length; s++)
        {
            var series = problem.Observed[s];
            if (nextDatum[s] == series.Data.Count)
                continue;

            var datum = series.Data[nextDatum[s]];
            if (datum.Time != t)
                continue;

            nextDatum[s]++;
            AddDatum(series, datum, values);
        }
    }

    private void AddDatum(ObservedSeries series, DataPoint datum, ReadOnlySpan<double> row)
    {
        double first = series.FirstArgument(row);
        double second = series.SecondArgument(row);
        var density = series.Likelihood.Density(datum.Value, first, second);
        if (!double.IsFinite(density.Value))
            throw ImpossibleDatum(series, datum, first, second);

        LogLikelihood += density.Value;
        if (!problem.HasSensitivities)
            return;

        for (int k = 0; k < Gradient.Length; k++)
        {
            int column = series.SensitivityColumn(k);
            Gradient[k] += density.ByFirst * row[column] + density.BySecond * row[column + series.Stride];
        }
    }

    private EpiLangException ImpossibleDatum(ObservedSeries series, DataPoint datum, double first, double second)
    {
        string arguments = Wording.Number(first);
        if (series.Likelihood.ArgumentNames.Length > 1)
            arguments += $", {Wording.Number(second)}";

        return InputErrors.ImpossibleDatum(
            new Place(problem.DataPath, datum.Line),
            $"'{series.Name}' is {Wording.Number(datum.Value)} at {problem.Settings.DescribeTime(datum.Time)}, "
                + $"which {series.Likelihood.Name}({arguments}) cannot give"
        );
    }
}
