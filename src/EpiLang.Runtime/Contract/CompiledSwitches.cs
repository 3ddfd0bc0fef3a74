namespace EpiLang.Runtime.Contract;

/// <summary>
/// The switches: comparisons and floors of the state. The rates read each switch's mode, which is the value in force,
/// in place of the condition itself. So they stay smooth until the driver changes a mode.
/// </summary>
/// <param name="Names">The switches, with the places where they were written.</param>
/// <param name="FirstModeSlot">Where the modes begin in the run's values.</param>
/// <param name="Test">Evaluates the switches at a state. <see cref="SwitchValues"/> reads its results.</param>
/// <param name="FirstDirectionSlot">
/// Where in the values <paramref name="MarginSlopes"/> reads the state's rate of change.
/// </param>
/// <param name="MarginSlopes">Computes the rate of change of each switch's margin.</param>
/// <param name="Blend">The right-hand side, in the form that a slide needs. It has the same switches.</param>
internal sealed record CompiledSwitches(
    FamilyTable Names,
    int FirstModeSlot,
    Lazy<Routine> Test,
    int FirstDirectionSlot,
    Lazy<Routine> MarginSlopes,
    Lazy<CompiledBlend> Blend
);

/// <summary>The results of <see cref="CompiledSwitches.Test"/>: all the values, and then all the margins.</summary>
internal readonly struct SwitchValues(double[] results, int switchCount)
{
    /// <summary>The mode that the switch ought to have at this state: 0 or 1, or the value of a floor.</summary>
    public double ValueOf(int index) => results[index];

    /// <summary>How far the state is inside the switch's present mode. It is negative outside.</summary>
    public double MarginOf(int index) => results[switchCount + index];

    public void CopyMarginsTo(double[] margins) => Array.Copy(results, switchCount, margins, 0, switchCount);
}
