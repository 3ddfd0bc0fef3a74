namespace EpiLang.Runtime.Contract;

/// <summary>
/// All that routines read of one run besides its time and state: parameters, overrides, the modes of switches and so
/// on. The driver's own times come first, and the <see cref="CompiledModel"/> says where the rest lie.
/// </summary>
internal sealed class RunValues(double[] data)
{
    /// <summary>How many slots the driver's times take. The parameters follow them.</summary>
    public const int ReservedSlotCount = 3;

    /// <summary>Differs from every <see cref="Version"/>, and so marks what has never been prepared.</summary>
    public const long NoVersion = -1;

    private const int ConditionTimeSlot = 0;
    private const int WindowStartSlot = 1;
    private const int WindowEndSlot = 2;

    public double[] Data => data;

    /// <summary>Grows with each <see cref="MarkChanged"/>, so that a cache can tell when it is stale.</summary>
    public long Version { get; private set; }

    /// <summary>
    /// The time at which conditions on time are read, in place of t. It lies inside the present segment, so that
    /// t &lt; 10 has one value throughout a step that ends at 10.
    /// </summary>
    public double ConditionTime
    {
        get => data[ConditionTimeSlot];
        set => data[ConditionTimeSlot] = value;
    }

    public double WindowStart => data[WindowStartSlot];

    public double WindowEnd => data[WindowEndSlot];

    /// <summary>
    /// Sets the window of time over which routines take bounds. While steps are taken it is the present segment.
    /// Between segments the search for breakpoints moves it.
    /// </summary>
    public void SetWindow(double start, double end)
    {
        data[WindowStartSlot] = start;
        data[WindowEndSlot] = end;
    }

    /// <summary>Must be called after a change to anything that <see cref="Routine.Prepare"/> may have read.</summary>
    public void MarkChanged() => Version++;
}
