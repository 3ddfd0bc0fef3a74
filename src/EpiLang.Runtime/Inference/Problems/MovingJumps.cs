using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// What <see cref="SensitivityJumps"/> needs of a model in which the time of a switch or an event depends on the
/// estimates. Each jump has a "level", a function of the time and the state that is 0 where the jump happens.
/// </summary>
/// <param name="MovingLevels">
/// Gives each level that an estimate affects, then their slopes in time, then their derivatives by each estimate.
/// </param>
/// <param name="FixedLevels">Gives each other level, and then their slopes in time.</param>
/// <param name="Estimates">Where the sensitivities to each estimate lie.</param>
/// <param name="StartTimeSlot">Where in the values the levels read the time at which the run starts.</param>
internal sealed record MovingJumps(
    Lazy<Routine> MovingLevels,
    Lazy<Routine> FixedLevels,
    SensitivityLayout[] Estimates,
    int StartTimeSlot
);

/// <summary>Where a run keeps the sensitivities to one estimate.</summary>
/// <param name="States">The positions of the states that the estimate affects.</param>
/// <param name="Sensitivities">The position of the sensitivity of each.</param>
/// <param name="DelaySlot">Where in the values an event reads the derivative of its time, if any event moves.</param>
internal sealed record SensitivityLayout(int[] States, int[] Sensitivities, int? DelaySlot);
