using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Reproduction;

/// <summary>
/// Notices when Rt belongs to a strain or a region that has no cases. Rt is the largest of the reproduction numbers of
/// the separate groups of infected states, whether or not a group has anyone in it.
/// </summary>
internal sealed class AbsentInfectionWatch(RunState run, NextGenerationMatrix matrix)
{
    // Two numbers that differ by less than this share of Rt tell a reader the same.
    private const double NegligibleShare = 1e-3;

    // A state may be about to fill by a route that has no slope yet, as by importation or by travel that rises from 0.
    // A few short Euler steps reveal that. Each covers this share of the run, and passes one more empty compartment.
    private const double LookAheadShare = 1e-6;
    private const int LookAheadSteps = 3;

    private readonly BoundRoutine slopes = run.Bind(run.Model.Infection.Value.Rates.Values);
    private readonly OdeSystem system = new(run);
    private readonly InfectionGraph graph = new(run.Model.Infection.Value, run.Model.Flows.Changes.Value);

    private double firstTime = double.PositiveInfinity;
    private Finding? latest;

    /// <summary>Forgets the previous run.</summary>
    public void Start()
    {
        firstTime = double.PositiveInfinity;
        latest = null;
    }

    /// <summary>Compares the Rt of this time and state with that of the infection that is present.</summary>
    public void Check(double t, double[] y, double rt)
    {
        int[] occupied = OccupiedStates(y);
        if (occupied.Length == 0 || occupied.Length == matrix.InfectedStates.Length)
            return;
        if (NotReached(graph.Reach(occupied, slopes.Evaluate(t, y))).Length == 0)
            return;

        bool[] isReached = ReachSoonAfter(t, y);
        int[] absent = NotReached(isReached);
        int[] present = Array.FindAll(matrix.InfectedStates, state => isReached[state]);
        if (absent.Length == 0 || matrix.ReproductionNumberAmong(present, t, y) is not { } presentRt)
            return;

        bool isSameNumber = rt - presentRt <= NegligibleShare * rt;
        bool infectsNobody = presentRt <= NegligibleShare * rt;
        if (isSameNumber || (infectsNobody && AreLaterStages(occupied, absent, t, y)))
            return;

        firstTime = Math.Min(firstTime, t);
        if (latest is null || t >= latest.Time)
            latest = new Finding(t, absent, rt, presentRt);
    }

    /// <summary>Gives the run one warning for all that was found.</summary>
    public void Finish()
    {
        if (latest is null)
            return;

        var names = run.Model.States;
        var warning = RunErrors.RtOfAbsentInfection(
            names.FamilyAt(latest.AbsentStates[0]).Place,
            latest.AbsentStates.Select(names.NameAt),
            firstTime: run.Settings.DescribeTime(firstTime),
            lastTime: run.Settings.DescribeTime(latest.Time),
            latest.Rt,
            latest.PresentRt
        );
        run.Warn(warning);
    }

    private int[] OccupiedStates(double[] y) => Array.FindAll(matrix.InfectedStates, state => y[state] != 0);

    private int[] NotReached(bool[] isReached) => Array.FindAll(matrix.InfectedStates, state => !isReached[state]);

    private bool[] ReachSoonAfter(double t, double[] y)
    {
        double h = LookAheadShare * run.Settings.Span;
        double[] ahead = [.. y];
        double[] derivatives = run.Step.NewVector();
        for (int step = 1; step <= LookAheadSteps; step++)
        {
            system.Derivatives(t + step * h, ahead, derivatives);

            // Only filling matters here, and a fast outflow could overdraw its compartment.
            for (int i = 0; i < run.Step.Size; i++)
                ahead[i] += h * Math.Max(derivatives[i], 0);
        }
        return graph.Reach(OccupiedStates(ahead), slopes.Evaluate(t + h, ahead));
    }

    /// <summary>
    /// Whether the absent states lead to all the occupied ones. Patients who remain in hospital after the last
    /// infectious case are then the end of the same infection, and not another one.
    /// </summary>
    private bool AreLaterStages(int[] occupied, int[] absent, double t, double[] y)
    {
        bool[] isReached = graph.Reach(absent, slopes.Evaluate(t, y));
        return Array.TrueForAll(occupied, state => isReached[state]);
    }

    private sealed record Finding(double Time, int[] AbsentStates, double Rt, double PresentRt);
}
