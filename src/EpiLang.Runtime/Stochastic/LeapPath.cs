using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Gives the firings of a leap their times, so that a row may lie inside it. Given their number, the firings of a
/// Poisson process are independent, and spread in proportion to its rate. The times follow from the leap's own seed,
/// so the run is the same whichever rows are asked for.
/// </summary>
/// <param name="changes">For each flow, what one firing does.</param>
/// <param name="start">The time at which the leap starts.</param>
/// <param name="end">The time at which it ends.</param>
/// <param name="startState">The state at its start.</param>
/// <param name="flows">What each flow does in it.</param>
/// <param name="seed">Decides the times.</param>
internal sealed class LeapPath(
    Change[][] changes,
    double start,
    double end,
    double[] startState,
    FlowInLeap[] flows,
    ulong seed
) : IJumpPath
{
    /// <summary>So few firings are quicker to place one by one than by halving the interval again.</summary>
    private const int MaxPlacedSingly = 32;

    // A row asks for every element at one time, so the last state is kept.
    private readonly double[] cachedState = new double[startState.Length];
    private double cachedTime = double.NaN;

    public double StateAt(double t, int state)
    {
        if (t <= start)
            return startState[state];

        if (t != cachedTime)
            ComputeState(t);
        return cachedState[state];
    }

    private void ComputeState(double t)
    {
        double partOfLeap = Math.Min(1, (t - start) / (end - start));
        startState.CopyTo(cachedState, 0);
        for (int flow = 0; flow < flows.Length; flow++)
        {
            if (flows[flow].Firings == 0)
                continue;

            double fired = CountFiringsBefore(flow, flows[flow].ShareExpectedBy(partOfLeap));
            foreach (var (state, amount) in changes[flow])
                cachedState[state] += fired * amount;
        }
        cachedTime = t;
    }

    /// <summary>
    /// The firings lie uniformly between 0 and 1. Each halving of that interval splits them binomially, with a stream
    /// that belongs to the half, so that the answers for different positions agree with each other.
    /// </summary>
    private double CountFiringsBefore(int flow, double position)
    {
        var random = new Xoshiro(stackalloc ulong[Xoshiro.WordCount]);
        random.Seed(seed, flow);

        double before = 0;
        double inInterval = flows[flow].Firings;
        while (inInterval > MaxPlacedSingly)
        {
            double inFirstHalf = random.Binomial(inInterval, p: 0.5);
            int half = position < 0.5 ? 0 : 1;
            before += half * inFirstHalf;
            inInterval = half == 0 ? inFirstHalf : inInterval - inFirstHalf;
            position = 2 * position - half;
            random.Seed(random.NextBits(), half);
        }

        for (int firing = 0; firing < inInterval; firing++)
        {
            if (random.Uniform() < position)
                before++;
        }
        return before;
    }
}

/// <summary>How often a flow fires in a leap, over which its rate runs in a straight line.</summary>
internal readonly record struct FlowInLeap(double Firings, double StartRate, double EndRate)
{
    /// <summary>The share of the rate's integral that lies in this first part of the leap.</summary>
    public double ShareExpectedBy(double partOfLeap)
    {
        double rateSoFar = double.Lerp(StartRate, EndRate, partOfLeap);
        return partOfLeap * (StartRate + rateSoFar) / (StartRate + EndRate);
    }
}
