namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// The data on one observed quantity in one stratum, and where a row of the model's output holds the arguments of
/// their distribution. The arguments come first, and then their derivatives by each free parameter in turn.
/// </summary>
/// <param name="Name">Its name as a column, such as cases[child].</param>
/// <param name="Likelihood">The distribution of the data.</param>
/// <param name="FirstColumn">The position of the first argument in a row.</param>
/// <param name="Stride">The distance from each of these cells to the next, which is the number of strata.</param>
/// <param name="CellCount">The number of these cells.</param>
/// <param name="Inputs">What the arguments take from each datum.</param>
/// <param name="Data">The data, in order of time.</param>
internal sealed record ObservedSeries(
    string Name,
    Likelihood Likelihood,
    int FirstColumn,
    int Stride,
    int CellCount,
    SeriesInputs Inputs,
    IReadOnlyList<DataPoint> Data
)
{
    public int ArgumentCount => Likelihood.ArgumentNames.Length;

    public void ReadArguments(ReadOnlySpan<double> row, double[] arguments)
    {
        for (int argument = 0; argument < arguments.Length; argument++)
            arguments[argument] = row[FirstColumn + argument * Stride];
    }

    /// <summary>The derivative of an argument by a free parameter.</summary>
    public double ReadSensitivity(ReadOnlySpan<double> row, int argument, int parameter)
    {
        int cell = (1 + parameter) * ArgumentCount + argument;
        return row[FirstColumn + cell * Stride];
    }

    public bool ReadsColumn(int column)
    {
        var (cell, remainder) = Math.DivRem(column - FirstColumn, Stride);
        return remainder == 0 && cell >= 0 && cell < CellCount;
    }

    /// <summary>The series with data at other times, each with the span, gap and columns of the last datum.</summary>
    public ObservedSeries MovedTo(double[] times)
    {
        var last = Data[^1];
        double span = last.Time - last.Since;
        double gap = last.Time - last.PreviousTime;
        var moved = Array.ConvertAll(times, t => last with { Time = t, Since = t - span, PreviousTime = t - gap });
        return this with { Data = moved };
    }
}

/// <summary>What the arguments of a series' distribution take from each datum, besides its time.</summary>
/// <param name="ReadsSpan">Whether they read an incidence without a window.</param>
/// <param name="ReadsGap">Whether they read 'gap', as a window or as a number.</param>
/// <param name="GapSlot">Where in the run's values they read 'gap' as a number, if they do.</param>
/// <param name="Columns">The other columns, in the order of <see cref="DataPoint.Columns"/>.</param>
internal sealed record SeriesInputs(bool ReadsSpan, bool ReadsGap, int? GapSlot, IReadOnlyList<ColumnInput> Columns);

/// <summary>The heading of another column of the data, and where in the run's values one series reads it.</summary>
internal sealed record ColumnInput(string Name, int Slot);

/// <summary>One number of the data, and the line of the file that holds it.</summary>
internal readonly record struct DataPoint(double Time, double Value, int Line)
{
    /// <summary>The start of the span that it covers, which incidence(F) counts over. It may precede the run.</summary>
    public double Since { get; init; }

    /// <summary>The time of the row before, from which 'gap' is measured. It may precede the run.</summary>
    public double PreviousTime { get; init; }

    /// <summary>Its row's values of the other columns that the observation reads, in their order there.</summary>
    public double[] Columns { get; init; } = [];
}
