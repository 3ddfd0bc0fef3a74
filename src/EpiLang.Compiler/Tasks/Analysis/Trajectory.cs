using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Integrates a variant of the model from any state, to see where it ends up.</summary>
/// <param name="model">The model under analysis.</param>
/// <param name="variant">The same model with other rates or events.</param>
/// <param name="run">The run whose parameters are used.</param>
internal sealed class Trajectory(FrozenModel model, Compilation variant, InitialisedRun run)
{
    // The end state is tested for being steady, so it must be far more accurate than an ordinary run.
    private const double RelativeTolerance = 1e-11;

    // States along one run are only compared with each other, and printed to about eight digits.
    private const double ToleranceAlongRun = 1e-9;

    // A run is at rest if, between two checks, no state moves by more than this share of the largest starting value.
    // Most steps of a long run would only follow the last traces of infection as they decay, so a run at rest coasts
    // on at a loose tolerance. If it then moves by more than the second share, it is made again without coasting.
    private const double RestingShare = 1e-12;
    private const double MaxCoastingShare = 1e-10;
    private const double CoastingTolerance = 1e-4;
    private const int ChecksPerInterval = 8;

    // Each element that is held costs one override, so a larger family is left to its definition.
    private const int MaxHeldParameterSize = 10_000;

    /// <summary>The state that is reached after this long, when the run starts from the given state.</summary>
    /// <exception cref="EpiLangException">The run fails.</exception>
    public double[] StateAfter(double duration, double[] from)
    {
        var settings = model.Settings with { To = model.Run.Time + duration, Rtol = RelativeTolerance, Atol = null };
        var simulation = Start(settings, from);
        simulation.Finish(progress: null, model.Cancellation);
        return StateOf(simulation);
    }

    /// <summary>
    /// The states of one run, each at the first step that reaches a multiple of the interval. The run goes only as far
    /// as they are read.
    /// </summary>
    /// <exception cref="EpiLangException">The run fails.</exception>
    public IEnumerable<double[]> StatesAlongRun(double interval, int[] multiples, double[] from)
    {
        double scale = OdeSystem.MaxNorm(from);
        var simulation = StartAlongRun(interval, multiples[^1], from);
        double[] previous = from;
        double[]? atRest = null;
        bool mayCoast = true;

        for (int check = 1; check <= multiples[^1] * ChecksPerInterval; check++)
        {
            double time = model.Run.Time + check * interval / ChecksPerInterval;
            double[] state = AdvanceTo(time, simulation);
            if (atRest is not null && Distance(state, atRest) > MaxCoastingShare * scale)
            {
                atRest = null;
                mayCoast = false;
                simulation = StartAlongRun(interval, multiples[^1], from);
                state = AdvanceTo(time, simulation);
            }
            else if (mayCoast && atRest is null && Distance(previous, state) <= RestingShare * scale)
            {
                atRest = state;
                simulation.State.Step[StepSlot.Rtol] = CoastingTolerance;
            }

            if (Array.Exists(multiples, multiple => multiple * ChecksPerInterval == check))
                yield return state;
            previous = state;
        }
    }

    private Simulation StartAlongRun(double interval, int intervals, double[] from)
    {
        var settings = model.Settings with
        {
            To = model.Run.Time + intervals * interval,
            Rtol = ToleranceAlongRun,
            Atol = null,
            Table = Table.Series,
            Every = interval / ChecksPerInterval,
            EveryEvent = false,
        };
        return Start(settings, from);
    }

    private double[] AdvanceTo(double time, Simulation simulation)
    {
        while (!simulation.IsFinished && simulation.State.Time < time)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            simulation.Stepper.Advance();
            simulation.HandleStep();
        }
        return StateOf(simulation);
    }

    private static double Distance(double[] a, double[] b)
    {
        double largest = 0;
        for (int i = 0; i < a.Length; i++)
            largest = Math.Max(largest, Math.Abs(a[i] - b[i]));
        return largest;
    }

    private Simulation Start(RunSettings settings, double[] from)
    {
        var simulation = new Simulation(variant.Compiled, settings);
        simulation.Start(SetupStartingAt(from), RowTarget.Discard);
        return simulation;
    }

    private double[] StateOf(Simulation simulation)
    {
        // The variant may keep running totals that the frozen model does not.
        double[] reached = simulation.State.Y;
        var state = new double[model.StartingState.Length];
        Array.Copy(reached, state, Math.Min(model.StateCount, reached.Length));
        return state;
    }

    private RunSetup SetupStartingAt(double[] state)
    {
        // A parameter such as N = S + I + R keeps the value that the declared start gave it.
        var heldParameters = model.Frozen.InitialValues.Where(IsHeldParameter).Select(initial => initial.Symbol);

        var overrides = new List<Override>();
        foreach (var family in model.Frozen.States.Concat(heldParameters))
        {
            var values = model.Memory.Read(family, state, run.State.Values.Data);
            for (int element = 0; element < family.Size; element++)
                overrides.Add(new Override([variant.Memory.OverridePosition(family, element)], values[element]));
        }
        return run.Setup.With(overrides);
    }

    private static bool IsHeldParameter(InitialValue initial) =>
        !initial.Symbol.IsState
        && initial.Value.Body.DependsOn(Depends.State | Depends.Parameter)
        && initial.Symbol.Size <= MaxHeldParameterSize;
}
