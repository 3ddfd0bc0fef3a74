using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Switching;

namespace EpiLang.Runtime.Simulations;

/// <summary>
/// Stops a run that would never end because of its events or switches: events that set each other off at one instant,
/// bounces that come ever faster (Zeno behaviour), and switches that flip back and forth (chattering).
/// </summary>
internal sealed class ChatterWatch(RunState run, Switches switches)
{
    /// <summary>More events than this at one instant are taken to be a loop.</summary>
    private const int MaxEventsAtOnce = 10_000;

    /// <summary>A bounce is quick if it follows the last within this many time resolutions.</summary>
    private const double QuickBounceResolutions = 1e5;

    /// <summary>Separate events may coincide by chance, so each is allowed this many quick bounces in a row.</summary>
    private const int MaxQuickBouncesPerEvent = 2;

    /// <summary>The pace is judged over this many segments, so that a short burst of them does no harm.</summary>
    private const int MinSegmentsPerCheck = 1000;

    /// <summary>Each of many strata may reach its threshold, and leave it, at nearly the same time.</summary>
    private const int SegmentsPerSwitch = 4;

    /// <summary>A pace at which the whole span would take more segments than this is too slow.</summary>
    private const int MaxSegmentsPerSpan = 2_000_000;

    /// <summary>If less than this fraction of the span passes between two checks, time has stood still.</summary>
    private const double StandstillFraction = 1e-6;

    private readonly int segmentsPerCheck = Math.Max(MinSegmentsPerCheck, SegmentsPerSwitch * switches.Count);
    private int quickBounces;
    private int segmentCount;
    private double timeAtLastCheck;

    public void Start()
    {
        quickBounces = 0;
        segmentCount = 0;
        timeAtLastCheck = run.Settings.From;
    }

    /// <summary>Is told of each event that fires, and how many fired before it at the same instant.</summary>
    public void CheckCascade(CompiledEvent fired, int firedBefore)
    {
        if (firedBefore > MaxEventsAtOnce)
            throw RunErrors.EndlessEvent(fired.Place, run.DescribeTime());
    }

    /// <summary>
    /// Ever shorter bounces add up to a finite time. They must be stopped while they can still be told apart, since
    /// after that the state would pass through the threshold unseen.
    /// </summary>
    public void CountBounce(CompiledEvent fired, bool isAtCrossing, double elapsed)
    {
        bool isQuick = isAtCrossing && elapsed < QuickBounceResolutions * run.TimeResolution;
        quickBounces = isQuick ? quickBounces + 1 : 0;
        if (quickBounces > MaxQuickBouncesPerEvent * run.Model.Events.All.Count)
            throw RunErrors.EndlessEvent(fired.Place, run.DescribeTime());
    }

    /// <summary>Is told of each segment that begins, and of the last event at its start, if any.</summary>
    public void CountSegment(CompiledEvent? lastFired, bool isAtCrossing)
    {
        segmentCount++;
        if (segmentCount % segmentsPerCheck != 0)
            return;

        double elapsed = run.Time - timeAtLastCheck;
        bool isTooSlow = elapsed * MaxSegmentsPerSpan < run.Settings.Span * segmentsPerCheck;

        // A jump process may rightly cross a threshold with every jump.
        bool isCausedByJump = run.IsJumpProcess && isAtCrossing;
        if (isTooSlow && !isCausedByJump)
            throw ExplainSlowPace(lastFired, isAtCrossing, elapsed);

        timeAtLastCheck = run.Time;
    }

    private EpiLangException ExplainSlowPace(CompiledEvent? lastFired, bool isAtCrossing, double elapsed)
    {
        string time = run.DescribeTime();
        if (lastFired is null)
            return RunErrors.Chattering(isAtCrossing ? switches.LastChangedPlace : run.Model.Breakpoints.Place, time);

        bool isStandstill = elapsed < StandstillFraction * run.Settings.Span;
        return isStandstill
            ? RunErrors.EndlessEvent(lastFired.Place, time)
            : RunErrors.Chattering(lastFired.Place, time);
    }
}
