using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Keeps, for each lane of a Gillespie kernel, the sums that are linear in the state, such as forces of infection. A
/// compartment that they read is a source. Sum i is the total, over the sources k, of coefficient[k, i] weight[k]
/// count[k], so a change in one source adds a multiple of one column.
/// </summary>
/// <remarks>
/// Rounding builds up in such updates, so the sums are computed afresh after a fixed number of them, and whenever a
/// source empties. A sum is therefore exactly 0 once its sources are, and a large term that vanishes leaves no residue
/// among small ones. All this depends on the run's jumps alone, and not on when the kernel returns.
/// </remarks>
/// <param name="changes">For each flow, what one firing does.</param>
/// <param name="sources">The state of each source.</param>
/// <param name="sumCount">The number of sums.</param>
/// <param name="firstConstant">
/// The place in <see cref="StepData.Constants"/> of how many updates may follow each other. The columns come next.
/// </param>
internal sealed class RunningSums(Change[][] changes, int[] sources, int sumCount, int firstConstant)
{
    /// <summary>
    /// A source that does not empty shrinks by about this factor at most, in as many jumps of one person, so a sum's
    /// relative error stays near 256^2 roundings, or 1e-11, at worst. A higher limit would save little time.
    /// </summary>
    public const int MaxUpdates = 256;

    // Places in StepData.Carried. The weights follow the sums.
    public const int UpdatesLeft = JumpTable.ChosenFlow + 1;
    public const int FirstSum = UpdatesLeft + 1;

    /// <summary>The value of <see cref="UpdatesLeft"/> when the sums must be computed afresh.</summary>
    public const int Stale = -1;

    private const int LanesPerVector = 4;

    private readonly SourceChange[][] rounds = ListRounds([.. changes, []], sources);

    public int FirstWeight => FirstSum + sumCount;

    public int CarriedCount => FirstWeight + sources.Length;

    /// <summary>Computes the sums of each lane whose run is new, or may have been changed by the driver.</summary>
    public void Resume(StepData data)
    {
        for (int lane = 0; lane < data.Lanes; lane++)
        {
            if (data[StepSlot.StepsTaken, lane] == 0 || data.Carried[UpdatesLeft * data.Lanes + lane] == Stale)
                Recompute(data, lane);
        }
    }

    public void NoteEmptied(StepData data, int lane, int state)
    {
        if (sources.Contains(state))
            data.Carried[UpdatesLeft * data.Lanes + lane] = Stale;
    }

    /// <summary>Follows the jumps that the lanes have just made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(StepData data)
    {
        int lanes = data.Lanes;
        bool usesVectors = Vector256.IsHardwareAccelerated && lanes % LanesPerVector == 0;
        foreach (var round in rounds)
        {
            for (int lane = 0; lane < lanes; lane += usesVectors ? LanesPerVector : 1)
            {
                if (usesVectors)
                    AddFourColumns(data, round, lane);
                else
                    AddColumn(data, round, lane);
            }
        }

        var updatesLeft = data.Carried.AsSpan(UpdatesLeft * lanes, lanes);
        for (int lane = 0; lane < updatesLeft.Length; lane++)
        {
            updatesLeft[lane]--;
            if (updatesLeft[lane] < 0)
                Recompute(data, lane);
        }
    }

    /// <summary>
    /// Round r has, for each flow, the r-th of its changes to a source. A flow with fewer has a change of 0 there,
    /// which costs less than a branch that cannot be predicted.
    /// </summary>
    private static SourceChange[][] ListRounds(Change[][] flows, int[] sources)
    {
        var rounds = new List<SourceChange[]>();
        for (int flow = 0; flow < flows.Length; flow++)
        {
            int round = 0;
            foreach (var change in flows[flow])
            {
                int source = Array.IndexOf(sources, change.State);
                if (source < 0)
                    continue;

                if (round == rounds.Count)
                    rounds.Add(new SourceChange[flows.Length]);
                rounds[round][flow] = new SourceChange(source, change.Amount);
                round++;
            }
        }
        return [.. rounds];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddColumn(StepData data, SourceChange[] round, int lane)
    {
        int lanes = data.Lanes;
        var column = ChosenColumn(data, round, lane, out double multiple);
        var sums = data.Carried.AsSpan(FirstSum * lanes, column.Length);
        for (int i = lane; i < sums.Length; i += lanes)
            sums[i] = Math.FusedMultiplyAdd(multiple, column[i], sums[i]);
    }

    /// <summary>
    /// Each column is added to four lanes, with a multiple that is 0 in all but the one that chose it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFourColumns(StepData data, SourceChange[] round, int first)
    {
        ref double column0 = ref MemoryMarshal.GetReference(ChosenColumn(data, round, first, out double multiple0));
        ref double column1 = ref MemoryMarshal.GetReference(ChosenColumn(data, round, first + 1, out double multiple1));
        ref double column2 = ref MemoryMarshal.GetReference(ChosenColumn(data, round, first + 2, out double multiple2));
        ref double column3 = ref MemoryMarshal.GetReference(ChosenColumn(data, round, first + 3, out double multiple3));
        var inLane0 = Vector256.Create(multiple0, 0, 0, 0);
        var inLane1 = Vector256.Create(0, multiple1, 0, 0);
        var inLane2 = Vector256.Create(0, 0, multiple2, 0);
        var inLane3 = Vector256.Create(0, 0, 0, multiple3);

        int lanes = data.Lanes;
        int length = sumCount * lanes;
        ref double sums = ref MemoryMarshal.GetReference(data.Carried.AsSpan(FirstSum * lanes, length));
        for (nuint i = (nuint)first; i < (nuint)length; i += (nuint)lanes)
        {
            var sum = Vector256.LoadUnsafe(ref sums, i);
            sum = Vector256.FusedMultiplyAdd(inLane0, Vector256.LoadUnsafe(ref column0, i), sum);
            sum = Vector256.FusedMultiplyAdd(inLane1, Vector256.LoadUnsafe(ref column1, i), sum);
            sum = Vector256.FusedMultiplyAdd(inLane2, Vector256.LoadUnsafe(ref column2, i), sum);
            sum = Vector256.FusedMultiplyAdd(inLane3, Vector256.LoadUnsafe(ref column3, i), sum);
            sum.StoreUnsafe(ref sums, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> ChosenColumn(StepData data, SourceChange[] round, int lane, out double multiple)
    {
        var change = round[JumpTable.FlowOf(data.Carried, lane)];
        multiple = change.Amount * WeightOf(data, change.Source, lane);
        return ColumnOf(data, change.Source);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeightOf(StepData data, int source, int lane) =>
        data.Carried[(FirstWeight + source) * data.Lanes + lane];

    /// <summary>A source's coefficients in all the sums, for all the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> ColumnOf(StepData data, int source) =>
        data.Constants.AsSpan((firstConstant + 1 + source * sumCount) * data.Lanes, sumCount * data.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recompute(StepData data, int lane)
    {
        int lanes = data.Lanes;
        ref double updatesLeft = ref data.Carried[UpdatesLeft * lanes + lane];
        if (data[StepSlot.IsActive, lane] == 0)
        {
            updatesLeft = MaxUpdates;
            return;
        }

        updatesLeft = data.Constants[firstConstant * lanes + lane];
        var sums = data.Carried.AsSpan(FirstSum * lanes, sumCount * lanes);
        for (int i = lane; i < sums.Length; i += lanes)
            sums[i] = 0;

        for (int source = 0; source < sources.Length; source++)
        {
            double multiple = data.Y[sources[source] * lanes + lane] * WeightOf(data, source, lane);

            // A weight such as 1 / 0 must spoil only the sums that read it, and an update would spoil them all.
            if (!double.IsFinite(multiple))
                updatesLeft = 0;

            // An empty source adds nothing, unless a coefficient is not finite, and then no updates are allowed.
            if (multiple == 0 && updatesLeft > 0)
                continue;

            var column = ColumnOf(data, source);
            for (int i = lane; i < sums.Length; i += lanes)
            {
                if (column[i] != 0)
                    sums[i] += multiple * column[i];
            }
        }
    }

    private readonly record struct SourceChange(int Source, double Amount);
}
