using System.Runtime.CompilerServices;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Makes the jumps of a Gillespie kernel with many flows. Each lane has chosen another flow, so it is quicker to look
/// up its few changes than to try every flow on every lane.
/// </summary>
/// <param name="changes">For each flow, what one firing does. The number after the last flow means no jump.</param>
/// <param name="sums">The linear sums that the rates read, if any are kept.</param>
internal sealed class JumpTable(Change[][] changes, RunningSums? sums)
{
    /// <summary>
    /// The place in <see cref="StepData.Carried"/> of the flow to fire, as the bits of a whole number.
    /// </summary>
    public const int ChosenFlow = 0;

    private readonly Change[][] changesOfFlow = [.. changes, []];

    public RunningSums? Sums => sums;

    public int CarriedCount => sums?.CarriedCount ?? ChosenFlow + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FlowOf(double[] carried, int lane) => (int)BitConverter.DoubleToInt64Bits(carried[lane]);

    /// <summary>Fires the chosen flow of each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fire(StepData data)
    {
        int lanes = data.Lanes;
        double[] y = data.Y;
        double[] carried = data.Carried;
        for (int lane = 0; lane < lanes; lane++)
        {
            foreach (var change in changesOfFlow[FlowOf(carried, lane)])
            {
                ref double count = ref y[change.State * lanes + lane];
                count += change.Amount;
                if (count == 0)
                    sums?.NoteEmptied(data, lane, change.State);
            }
        }
        sums?.Update(data);
    }

    /// <summary>
    /// Leaves the last jump of each halted lane pending, as <see cref="StepData"/> describes. The sums stay as they
    /// will be after it.
    /// </summary>
    public void Suspend(StepData data)
    {
        data.Y.CopyTo(data.Next, 0);
        for (int lane = 0; lane < data.Lanes; lane++)
        {
            if (data[StepSlot.Status, lane] == (double)StepStatus.Running)
                continue;

            foreach (var change in changesOfFlow[FlowOf(data.Carried, lane)])
                data.Y[change.State * data.Lanes + lane] -= change.Amount;
        }
    }
}
