namespace EpiLang.Runtime.Contract;

/// <summary>
/// The steps that an adaptive kernel has committed in one call. Such steps hold a row or two each, so it is much
/// quicker to log them, and record them afterwards, than to hand each back.
/// </summary>
/// <remarks>
/// <see cref="Steps"/> has a place for each lane at each entry. A lane that took no step there has a
/// <see cref="StepSlot.NextTime"/> of minus infinity.
/// </remarks>
internal sealed class StepLog(int stateCount, int lanes)
{
    /// <summary>
    /// Few enough entries to stay in the fastest cache. A power of 2 would map them all to the same lines.
    /// </summary>
    public const int Capacity = 15;

    public StepData Steps { get; } = new(stateCount, Capacity * lanes);

    /// <summary>The number of places in use, which the kernel sets.</summary>
    public int Length { get; set; }
}
