using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Reproduction;

/// <summary>Examines a model just as infection enters it, which is where R0 and stability are decided.</summary>
internal static class FirstCase
{
    // Two amounts of infection, both far too small to change any other number.
    private const double Trace = 1e-100;
    private const double LargerTrace = 1e-50;

    // A rate with a slope responds to the two traces in their own ratio, 1e-50. Twice that leaves room for rounding.
    private const double MaxResponseRatio = 2e-50;

    /// <summary>
    /// A copy of the state with a trace in each empty infected compartment, so that a rate with a corner at 0 is read
    /// on its infected side.
    /// </summary>
    public static double[] WithTrace(double[] state, bool[] isInfected) => WithAmount(Trace, state, isInfected);

    /// <summary>
    /// Names a rate that has no slope at the first case, as I^0.9 has none. Returns null if every rate has one.
    /// </summary>
    public static string? WhyNotLinearisable(RunState run, double[] state, bool[] isInfected)
    {
        double[] RatesWith(double amount) => [.. run.Rates.Evaluate(run.Time, WithAmount(amount, state, isInfected))];

        double[] withoutInfection = RatesWith(0);
        double[] withTrace = RatesWith(Trace);
        double[] withLargerTrace = RatesWith(LargerTrace);
        for (int flow = 0; flow < withoutInfection.Length; flow++)
        {
            double response = Math.Abs(withTrace[flow] - withoutInfection[flow]);
            double largerResponse = Math.Abs(withLargerTrace[flow] - withoutInfection[flow]);
            if (response > MaxResponseRatio * largerResponse)
            {
                return $"The rate of {run.DescribeFlow(flow).Text} jumps, or rises infinitely fast, with the first "
                    + "case, so linearisation gives no R0 and no stability there.";
            }
        }
        return null;
    }

    private static double[] WithAmount(double amount, double[] state, bool[] isInfected)
    {
        double[] seeded = [.. state];
        for (int i = 0; i < isInfected.Length; i++)
        {
            if (isInfected[i] && seeded[i] == 0)
                seeded[i] = amount;
        }
        return seeded;
    }
}
