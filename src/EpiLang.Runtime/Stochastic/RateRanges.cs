using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The least and greatest value that each rate takes over a coming time, if the state stays as it is.
/// </summary>
internal sealed class RateRanges
{
    private readonly RunState run;
    private readonly int flowCount;

    /// <summary>
    /// The run's values under a version of their own, so that moving the window disturbs no other routine.
    /// </summary>
    private readonly RunValues values;
    private readonly BoundRoutine routine;

    private double[] ranges = [];

    public RateRanges(RunState run)
    {
        this.run = run;
        flowCount = run.Model.Flows.Rates.Names.Size;
        values = new RunValues(run.Values.Data);
        routine = new BoundRoutine(run.Model.Flows.LeapGuide.Value.RateRanges, values);
    }

    public double LowOf(int flow) => ranges[flow];

    public double HighOf(int flow) => ranges[flowCount + flow];

    /// <summary>Finds the ranges from the present over this length of time.</summary>
    public void Evaluate(double length)
    {
        double segmentStart = values.WindowStart;
        double segmentEnd = values.WindowEnd;

        values.SetWindow(run.Time, run.Time + length);
        values.MarkChanged();
        ranges = routine.Evaluate(run.Time, run.Y);

        values.SetWindow(segmentStart, segmentEnd);
    }
}
