using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>The quantities of one table, and what a recorder must supply before it evaluates them.</summary>
/// <param name="Names">The columns, in order.</param>
/// <param name="Values">Computes the value of each column.</param>
/// <param name="States">For each column, the element of the state that it shows, or -1 if it is computed.</param>
/// <param name="Incidences">The incidences that the columns read.</param>
/// <param name="Windows">Computes the window of each incidence. The result is 0 for one that has none.</param>
/// <param name="RtSlot">Where in the run's values the columns read Rt. It is null if they do not.</param>
/// <param name="Blend">The columns in the form that a slide needs, or null if none has a condition.</param>
/// <param name="PeakKernel">
/// Gives a method's unrolled kernel in a form that also watches for these columns' peaks, or null if it cannot.
/// </param>
/// <param name="LoggingKernel">Gives it in a form that logs the steps for these columns, or null.</param>
internal sealed record CompiledColumns(
    FamilyTable Names,
    Lazy<Routine> Values,
    int[] States,
    IReadOnlyList<IncidenceCounter> Incidences,
    Lazy<Routine> Windows,
    int? RtSlot,
    Lazy<CompiledBlend?> Blend,
    Func<Method, UnrolledKernel?> PeakKernel,
    Func<Method, UnrolledKernel?> LoggingKernel
)
{
    public int Count => States.Length;
}

/// <summary>How an incidence is computed: as the gain of a flow's running total over a window of time.</summary>
/// <param name="FirstState">Where the running totals begin in the state.</param>
/// <param name="Count">How many there are: one for each stratum of the flow.</param>
/// <param name="FirstSlot">Where their gains go in the run's values.</param>
/// <param name="HasWindow">Whether a window is written. If not, it reaches back to the previous row.</param>
/// <param name="IsOverGap">Whether it is incidence(F, gap), which only the rows of a schedule can give.</param>
/// <param name="Place">Where the incidence was written.</param>
internal sealed record IncidenceCounter(
    int FirstState,
    int Count,
    int FirstSlot,
    bool HasWindow,
    bool IsOverGap,
    Place? Place
);
