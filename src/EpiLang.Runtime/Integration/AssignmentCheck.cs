using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Checks the parameters and the state as the start of a run, or an event, has left them. A compartment that is wrong
/// only by rounding is corrected, and anything else is an error.
/// </summary>
/// <param name="run">The run to check.</param>
/// <param name="cause">The event that has just fired, or null at the start.</param>
internal readonly struct AssignmentCheck(RunState run, CompiledEvent? cause)
{
    /// <summary>A compartment may be negative by this fraction of the largest variable, as 1 - 0.9 - 0.1 is.</summary>
    private const double NegativeTolerance = 1e-14;

    /// <summary>A count may miss a whole number by this fraction of itself, as 0.07 * 100 does.</summary>
    private const double WholeNumberTolerance = 1e-12;

    /// <summary>Safely under 2^53, past which a double cannot count one more person.</summary>
    private const double MaxCount = 1e15;

    public static void CheckStart(RunState run) => new AssignmentCheck(run, cause: null).CheckAll();

    public static void CheckAfter(CompiledEvent fired, RunState run) => new AssignmentCheck(run, fired).CheckAll();

    private void CheckAll()
    {
        var model = run.Model;
        double[] values = run.Values.Data;
        for (int slot = RunValues.ReservedSlotCount; slot < model.Parameters.Size; slot++)
        {
            if (!double.IsFinite(values[slot]))
                throw NotFinite(model.Parameters, slot, values[slot]);
        }

        for (int i = 0; i < model.StateCount; i++)
        {
            if (!double.IsFinite(run.Y[i]))
                throw NotFinite(model.States, i, run.Y[i]);
            if (!model.IsCompartment[i])
                continue;

            if (run.Y[i] <= 0)
                RoundToZero(i);
            if (run.IsJumpProcess)
                RoundToWholePeople(i);
        }
    }

    private void RoundToZero(int compartment)
    {
        double value = run.Y[compartment];
        bool isZeroButForRounding = value == 0 || value >= -NegativeTolerance * OdeSystem.MaxNorm(run.Y);
        if (!isZeroButForRounding)
            throw BadState(compartment, "a compartment cannot be negative; declare it as a 'state' if this one may be");
        run.Y[compartment] = 0;
    }

    private void RoundToWholePeople(int compartment)
    {
        double count = run.Y[compartment];
        if (count >= MaxCount)
            throw BadState(compartment, "a stochastic run counts up to 1e15 people");

        double wholeCount = Math.Round(count);
        if (Math.Abs(count - wholeCount) > WholeNumberTolerance * count)
        {
            throw BadState(
                compartment,
                "a stochastic run counts whole people: "
                    + "use counts rather than fractions, and round(...) or 'move' where needed"
            );
        }
        run.Y[compartment] = wholeCount;
    }

    private EpiLangException NotFinite(FamilyTable names, int offset, double value)
    {
        if (cause is null && new FaultSearch(run, run.Model.Faults.InitialValues).Find(run.Time, run.Y) is { } fault)
            return RunErrors.NotFiniteAtStart(fault);

        string source = cause is null ? "the scenario or option" : "the formula";
        return BadValue(
            names,
            offset,
            value,
            $"check {source} that sets it for a division, root or logarithm with no value"
        );
    }

    private EpiLangException BadState(int state, string remedy) =>
        BadValue(run.Model.States, state, run.Y[state], remedy);

    private EpiLangException BadValue(FamilyTable names, int offset, double value, string remedy)
    {
        var place = cause?.Place ?? names.FamilyAt(offset).Place;
        string occasion = cause is null ? "at the start" : $"after this event at {run.DescribeTime()}";
        return RunErrors.BadValue(place, names.NameAt(offset), value, occasion, remedy);
    }
}
