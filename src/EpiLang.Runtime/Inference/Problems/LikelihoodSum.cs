using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Recorders;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Adds up the log-likelihood of the data, and its gradient, as the rows of a run arrive.</summary>
internal sealed class LikelihoodSum(FitProblem problem) : IRowTarget
{
    /// <summary>For each series, room for the arguments of its distribution.</summary>
    private readonly double[][] argumentBuffers =
    [
        .. problem.Observed.Select(series => new double[series.ArgumentCount]),
    ];

    private int nextRow;

    public double LogLikelihood { get; private set; }

    /// <summary>The derivatives by the free parameters' values. They stay 0 without sensitivities.</summary>
    public double[] Gradient { get; } = new double[problem.ParameterCount];

    /// <summary>If this is set, the expected information on the free parameters' values is added to it.</summary>
    public double[][]? Information { get; set; }

    public void Reset()
    {
        LogLikelihood = 0;
        Array.Clear(Gradient);
        nextRow = 0;
    }

    public void Add(double t, ReadOnlySpan<double> values)
    {
        foreach (var position in problem.Rows.ByRow[nextRow])
        {
            var series = problem.Observed[position.Series];
            double[] arguments = argumentBuffers[position.Series];
            series.ReadArguments(values, arguments);
            AddDatum(series, series.Data[position.Datum], arguments, values);
        }
        nextRow++;
    }

    private void AddDatum(ObservedSeries series, DataPoint datum, double[] arguments, ReadOnlySpan<double> row)
    {
        var density = series.Likelihood.Density(datum.Value, arguments);
        if (!double.IsFinite(density.Value))
            throw ImpossibleDatum(series, datum, arguments);

        LogLikelihood += density.Value;
        if (!problem.HasSensitivities)
            return;

        for (int parameter = 0; parameter < Gradient.Length; parameter++)
        {
            // The chain rule, through each argument.
            double derivative = 0;
            for (int argument = 0; argument < arguments.Length; argument++)
                derivative += density.ByArgument(argument) * series.ReadSensitivity(row, argument, parameter);
            Gradient[parameter] += derivative;
        }
        if (Information is not null)
            AddInformation(Information, series, arguments, row);
    }

    private static void AddInformation(
        double[][] information,
        ObservedSeries series,
        double[] arguments,
        ReadOnlySpan<double> row
    )
    {
        // Dividing before multiplying avoids overflow where a mean is tiny.
        double[] errors = series.Likelihood.StandardErrors(arguments);
        Span<double> effects = stackalloc double[information.Length];
        for (int argument = 0; argument < arguments.Length; argument++)
        {
            if (!(errors[argument] > 0))
                continue;

            for (int i = 0; i < effects.Length; i++)
                effects[i] = series.ReadSensitivity(row, argument, i) / errors[argument];
            for (int i = 0; i < effects.Length; i++)
            {
                for (int j = 0; j < effects.Length; j++)
                    information[i][j] += effects[i] * effects[j];
            }
        }
    }

    private EpiLangException ImpossibleDatum(ObservedSeries series, DataPoint datum, double[] arguments)
    {
        string argumentList = string.Join(", ", arguments.Select(argument => Wording.Number(argument)));
        return InputErrors.ImpossibleDatum(
            new Place(problem.DataPath, datum.Line),
            $"'{series.Name}' is {Wording.Number(datum.Value)} at {problem.Settings.DescribeTime(datum.Time)}, "
                + $"which {series.Likelihood.Name}({argumentList}) cannot give"
        );
    }
}
