using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Recorders;

/// <summary>
/// Gives the gain of a running total in a trough, where the difference of two totals would be mostly rounding error.
/// While any total is in a trough, the rates are sampled within every step, and a gain is the integral of their
/// interpolant. This only reads the run, so it changes none of its steps.
/// </summary>
/// <param name="run">The run, whose totals lie together in its state.</param>
/// <param name="firstTotal">The position of the first total.</param>
/// <param name="totalCount">The number of totals.</param>
internal sealed class TroughHistory(RunState run, int firstTotal, int totalCount)
{
    /// <summary>A difference below this share of its total has fewer than about seven good digits.</summary>
    private const double TroughShare = 1e-9;

    /// <summary>Sampling starts this many times higher, so that it covers the whole of the first such window.</summary>
    private const double SamplingMargin = 4;

    /// <summary>The most that the rounding of one step moves a total, as a share of it.</summary>
    private const double RoundingPerStep = 1e-15;

    // The Gauss-Legendre rule of five points (Abramowitz and Stegun, table 25.4), moved to the interval from 0 to 1.
    private static readonly double[] Nodes =
    [
        0.046910077030668004,
        0.23076534494715845,
        0.5,
        0.7692346550528415,
        0.953089922969332,
    ];
    private static readonly double[] Weights =
    [
        0.11846344252809454,
        0.23931433524968324,
        0.28444444444444444,
        0.23931433524968324,
        0.11846344252809454,
    ];

    private readonly OdeSystem system = new(run);
    private readonly double[] state = run.Step.NewVector();
    private readonly double[] derivatives = run.Step.NewVector();

    /// <summary>The latest steps, in order and without a gap.</summary>
    private readonly List<SampledStep> steps = [];

    public bool IsSampling => steps.Count > 0;

    public void Start() => steps.Clear();

    /// <summary>Samples the pending step up to this time, if a total is in a trough.</summary>
    /// <param name="end">Where the step is cut.</param>
    /// <param name="shortestWindow">The shortest time over which a gain may be asked for.</param>
    /// <param name="earliestOpening">No gain will be asked for from before this time.</param>
    public void KeepStep(double end, double shortestWindow, double earliestOpening)
    {
        if (!IsAnyTotalInTrough(end, shortestWindow))
        {
            steps.Clear();
            return;
        }

        var rates = new double[totalCount * Nodes.Length];
        for (int node = 0; node < Nodes.Length; node++)
        {
            EvaluateDerivatives(double.Lerp(run.Time, end, Nodes[node]));
            for (int total = 0; total < totalCount; total++)
                rates[total * Nodes.Length + node] = derivatives[firstTotal + total];
        }
        steps.Add(new SampledStep(run.Time, end, rates));

        int olderHalf = steps.Count / 2;
        if (olderHalf >= IncidenceHistory.MinStepsDropped && steps[olderHalf].Start < earliestOpening)
            steps.RemoveRange(0, olderHalf);
    }

    /// <summary>A total's gain between two times, or null if the difference is the better answer.</summary>
    /// <param name="total">The total's position in the state.</param>
    /// <param name="from">The earlier time.</param>
    /// <param name="to">The later time.</param>
    /// <param name="earlier">The total at the earlier time.</param>
    /// <param name="difference">The later total less the earlier one.</param>
    public double? FindGain(int total, double from, double to, double earlier, double difference)
    {
        bool isCovered = IsSampling && steps[0].Start <= from + run.Settings.TimeResolution(from);
        if (!isCovered || Math.Abs(difference) >= TroughShare * Math.Abs(earlier))
            return null;

        double gain = 0;
        int stepCount = 0;
        for (int k = steps.Count - 1; k >= 0 && steps[k].End > from; k--, stepCount++)
            gain += steps[k].Integrate(total - firstTotal, from, to);

        // The two disagree by more than rounding if the run followed other rates, as it does in a slide.
        double rounding = (stepCount + 1) * RoundingPerStep * Math.Abs(earlier);
        return Math.Abs(gain - difference) <= rounding ? gain : null;
    }

    /// <summary>Whether a step may need sampling. If not, it need not be kept here.</summary>
    public bool MayNeed(LaneStep step, double shortestWindow)
    {
        for (int i = firstTotal; i < firstTotal + totalCount; i++)
        {
            if (HardlyGains(step, i, shortestWindow))
                return true;
        }
        return IsSampling;
    }

    private static bool HardlyGains(LaneStep step, int total, double shortestWindow)
    {
        double windowsInStep = (step.End - step.Start) / shortestWindow;
        double minShare = SamplingMargin * TroughShare * windowsInStep;
        return Math.Abs(step.AtEnd(total) - step.AtStart(total)) < minShare * Math.Abs(step.AtStart(total));
    }

    private bool IsAnyTotalInTrough(double end, double shortestWindow)
    {
        bool hasDerivatives = false;
        for (int i = firstTotal; i < firstTotal + totalCount; i++)
        {
            if (!HardlyGains(run.PendingStep, i, shortestWindow))
                continue;

            if (!hasDerivatives)
                EvaluateDerivatives((run.Time + end) / 2);
            hasDerivatives = true;

            // A flow that has stopped gains exactly 0, which the difference gets right.
            if (derivatives[i] != 0)
                return true;
        }
        return false;
    }

    private void EvaluateDerivatives(double t)
    {
        var step = run.Step;
        double theta = (t - run.Time) / (step[StepSlot.NextTime] - run.Time);
        for (int i = 0; i < step.Size; i++)
        {
            double value = StepData.DenseOutput(theta, step.Y[i], step.Next[i], step.C2[i], step.C3[i], step.C4[i]);
            state[i] = value < step.LowerBound[i] ? 0 : value;
        }
        system.Derivatives(t, state, derivatives);
    }

    /// <summary>A step, with the rates at its nodes: those of the first total, then those of the next.</summary>
    private sealed record SampledStep(double Start, double End, double[] Rates)
    {
        /// <summary>Integrates a total's rate over the part of this step that lies between the two times.</summary>
        public double Integrate(int total, double from, double to)
        {
            double length = End - Start;
            double first = Math.Max(from - Start, 0) / length;
            double last = Math.Min((to - Start) / length, 1);
            if (!(first < last))
                return 0;

            bool isWholeStep = first == 0 && last == 1;
            double meanRate = 0;
            for (int node = 0; node < Nodes.Length; node++)
            {
                double rate = isWholeStep ? Sample(total, node) : RateAt(double.Lerp(first, last, Nodes[node]), total);
                meanRate += Weights[node] * rate;
            }
            return meanRate * (last - first) * length;
        }

        private double Sample(int total, int node) => Rates[total * Nodes.Length + node];

        /// <summary>Lagrange's interpolant at the fraction theta of the step.</summary>
        private double RateAt(double theta, int total)
        {
            double rate = 0;
            bool hasNegativeSample = false;
            for (int node = 0; node < Nodes.Length; node++)
            {
                double term = Sample(total, node);
                hasNegativeSample |= term < 0;
                for (int other = 0; other < Nodes.Length; other++)
                {
                    if (other != node)
                        term *= (theta - Nodes[other]) / (Nodes[node] - Nodes[other]);
                }
                rate += term;
            }

            // The interpolant of a steep rate may undershoot 0.
            return hasNegativeSample ? rate : Math.Max(rate, 0);
        }
    }
}
