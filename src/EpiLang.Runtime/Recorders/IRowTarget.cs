namespace EpiLang.Runtime.Recorders;

/// <summary>Where a run's rows go.</summary>
internal interface IRowTarget
{
    /// <summary>
    /// Takes one row. A row of peaks has NaN for its time, and each peak is followed by its own time.
    /// </summary>
    void Add(double t, ReadOnlySpan<double> values);
}

internal delegate void RowAction(double t, ReadOnlySpan<double> values);

/// <summary>Gives each row to a delegate.</summary>
internal sealed class RowTarget(RowAction add) : IRowTarget
{
    /// <summary>For a run whose final state is all that is wanted.</summary>
    public static readonly RowTarget Discard = new((_, _) => { });

    public void Add(double t, ReadOnlySpan<double> values) => add(t, values);
}
