using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>The model's 'at', 'every' and 'when' statements.</summary>
/// <param name="All">The events, in the order of the file.</param>
/// <param name="Triggers">Evaluates the triggers of them all. <see cref="TriggerValues"/> reads its results.</param>
internal sealed record CompiledEvents(IReadOnlyList<CompiledEvent> All, Lazy<Routine> Triggers);

/// <summary>One event: what sets it off, and what it does.</summary>
/// <param name="Place">The event's first line.</param>
/// <param name="Trigger">What sets it off.</param>
/// <param name="BeginsWithRun">Whether it is an 'every' whose first time is not written.</param>
/// <param name="Apply">Changes the state and the parameters. The constants below name its results.</param>
internal sealed record CompiledEvent(Place Place, Trigger Trigger, bool BeginsWithRun, Lazy<Routine> Apply)
{
    /// <summary>The position of the least of 0 and the amounts that were to be moved out of compartments.</summary>
    public const int LeastMovedResult = 0;

    /// <summary>In a stochastic run, the amount of each move before rounding follows, for each stratum.</summary>
    public const int FirstAmountResult = 1;
}

/// <summary>What makes an event fire.</summary>
internal enum Trigger
{
    /// <summary>One time.</summary>
    At,

    /// <summary>Evenly spaced times.</summary>
    Every,

    /// <summary>A condition that turns true, or is true at the start.</summary>
    When,

    /// <summary>A condition that turns true. Being true at the start does not count.</summary>
    WhenAfterStart,
}

/// <summary>
/// One event's part of the results of <see cref="CompiledEvents.Triggers"/>. What the numbers mean depends on the
/// event's <see cref="Trigger"/>.
/// </summary>
internal readonly struct TriggerValues(double[] results, int eventIndex)
{
    /// <summary>An 'every' has the most: the first time, the period and the last time.</summary>
    public const int ResultsPerEvent = 3;

    private readonly int offset = ResultsPerEvent * eventIndex;

    /// <summary>For 'at', the time. For 'every', the first time, if it is written.</summary>
    public double FirstTime => results[offset];

    /// <summary>For 'every', the time between firings.</summary>
    public double Period => results[offset + 1];

    /// <summary>For 'every', the last time, which is infinite if it is not written.</summary>
    public double LastTime => results[offset + 2];

    /// <summary>For 'when', whether the condition holds in the segment that begins now.</summary>
    public bool IsTrueFromNowOn => results[offset] != 0;

    /// <summary>For 'when', whether the condition holds at this very time and state, as t == 5 does once.</summary>
    public bool IsTrueAtThisInstant => results[offset + 1] != 0;
}
