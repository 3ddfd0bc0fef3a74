using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Contract;

/// <summary>
/// One run's pending step, read where the kernel left it. That is a lane of several runs' <see cref="StepData"/>, or
/// the only lane of a single run's.
/// </summary>
internal sealed class LaneStep(StepData data, int firstPlace, bool isJump)
{
    private readonly double[] control = data.Control;
    private readonly double[] y = data.Y;
    private readonly double[] next = data.Next;
    private readonly double[] c2 = data.C2;
    private readonly double[] c3 = data.C3;
    private readonly double[] c4 = data.C4;
    private readonly int stride = data.Lanes;

    /// <summary>Which of the lanes, or which place of a <see cref="StepLog"/>, this reads.</summary>
    public int Place { get; set; } = firstPlace;

    public double Start => this[StepSlot.Time];

    public double End => this[StepSlot.NextTime];

    public ref double this[StepSlot slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref control[(int)slot * stride + Place];
    }

    public double AtStart(int state) => y[state * stride + Place];

    public double AtEnd(int state) => next[state * stride + Place];

    /// <summary>A state at the fraction theta of the step. A jump comes at the very end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double theta, int state)
    {
        int i = state * stride + Place;
        return isJump ? y[i] : StepData.DenseOutput(theta, y[i], next[i], c2[i], c3[i], c4[i]);
    }

    public double FractionAt(double t) => (t - Start) / (End - Start);

    /// <summary>The highest value of a column so far, which a kernel that watches peaks reads.</summary>
    public ref double PeakOf(int column) => ref data.Peaks[column * stride + Place];

    public ref double PeakTimeOf(int column) => ref data.PeakTimes[column * stride + Place];

    /// <summary>Writes the five arguments of a state's <see cref="StepData.DenseOutput"/>.</summary>
    public void CopyCoefficients(int state, Span<double> destination)
    {
        int i = state * stride + Place;
        destination[0] = y[i];
        destination[1] = next[i];
        destination[2] = c2[i];
        destination[3] = c3[i];
        destination[4] = c4[i];
    }

    /// <summary>Whether every state ends finite, clear of underflow, and not below its bound.</summary>
    public bool EndsValid(ReadOnlySpan<double> lowerBounds)
    {
        for (int state = 0; state < lowerBounds.Length; state++)
        {
            double value = AtEnd(state);
            bool isOrdinary = value is >= StepData.UnderflowLimit and <= double.MaxValue or 0;
            if (!isOrdinary && !(value <= -StepData.UnderflowLimit && value >= lowerBounds[state]))
                return false;
        }
        return true;
    }

    /// <summary>Makes this the pending step of a single run.</summary>
    public void CopyTo(StepData single)
    {
        single[StepSlot.Time] = Start;
        single[StepSlot.NextTime] = End;
        for (int state = 0, i = Place; state < single.Size; state++, i += stride)
        {
            single.Y[state] = y[i];
            single.Next[state] = next[i];
        }

        // A jump has no course inside its step.
        for (int state = 0, i = Place; state < single.Size && !isJump; state++, i += stride)
        {
            single.C2[state] = c2[i];
            single.C3[state] = c3[i];
            single.C4[state] = c4[i];
        }
    }

    /// <summary>Moves the run to the end of the step.</summary>
    public void Commit()
    {
        this[StepSlot.Time] = End;
        int end = data.Size * stride;
        for (int i = Place; i < end; i += stride)
            y[i] = next[i];
    }
}
