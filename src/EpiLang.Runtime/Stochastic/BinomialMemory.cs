using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The places in <see cref="StepData.Carried"/> of what a binomial run takes with it into a lane: the grid on which
/// its steps end, and the tallies of its <see cref="LongStepWatch"/>.
/// </summary>
internal static class BinomialMemory
{
    // The three numbers of the run's TimeGrid.
    public const int GridScale = 0;
    public const int GridFirst = 1;
    public const int GridStep = 2;

    /// <summary>The <see cref="LandingMargin"/> at the time 0.</summary>
    public const int MarginAtZero = 3;

    private const int FirstTally = 4;

    /// <summary>A step that ends within this fraction of its length of the stop goes all the way there.</summary>
    private const double LandingTolerance = 1e-9;

    public static int SizeFor(int stateCount) => FirstTally + 2 * stateCount;

    /// <summary>How many have left the compartment.</summary>
    public static int Leavers(int compartment) => FirstTally + 2 * compartment;

    /// <summary>The sum, over those who have left, of the step divided by their mean stay.</summary>
    public static int StaysPerStep(int compartment) => Leavers(compartment) + 1;

    /// <summary>A point of the grid that is this close to t or to a stop counts as that time.</summary>
    public static double LandingMargin(RunSettings settings, double t) =>
        LandingTolerance * settings.Dt + settings.TimeResolution(t);

    public static void Start(RunState run)
    {
        int size = SizeFor(run.Model.StateCount);
        if (run.Step.Carried.Length != size)
            run.Step.Carried = new double[size];

        double[] memory = run.Step.Carried;
        Array.Clear(memory);

        var grid = new TimeGrid(run.Settings.From, run.Settings.Dt);
        memory[GridScale] = grid.Scale;
        memory[GridFirst] = grid.ScaledFirst;
        memory[GridStep] = grid.ScaledStep;
        memory[MarginAtZero] = LandingMargin(run.Settings, t: 0);
    }
}
