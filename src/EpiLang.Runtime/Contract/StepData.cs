namespace EpiLang.Runtime.Contract;

/// <summary>
/// The memory that a stepper and the driver share. It holds one run, or several side by side: element i of a lane is
/// at i * <see cref="Lanes"/> + lane, in every array.
/// </summary>
/// <remarks>
/// The two take turns, so that ordinary steps never leave the stepper's loop.
/// <list type="number">
/// <item>
/// The driver puts the state in <see cref="Y"/>, sets the limits in the slots (see <see cref="StepSlot"/>), and calls
/// the stepper.
/// </item>
/// <item>
/// The stepper takes steps, none of which passes <see cref="StepSlot.StopTime"/>. It commits each ordinary one
/// itself, by updating <see cref="Y"/> and <see cref="StepSlot.Time"/>.
/// </item>
/// <item>
/// It returns with the first step that reaches <see cref="StepSlot.ReturnTime"/> or <see cref="StepSlot.StepLimit"/>,
/// comes near a switch, or ends with a negative compartment, a NaN or an underflow. That step is pending:
/// <see cref="Y"/> still holds its start, and <see cref="Next"/> holds its end. If no step can be taken, the stepper
/// returns <see cref="StepStatus.Stalled"/> instead.
/// </item>
/// <item>
/// The driver commits the pending step, or the part of it up to a switch's crossing, or else asks for a shorter one.
/// It may then change the state and the run's values before it calls the stepper again.
/// </item>
/// </list>
/// </remarks>
internal sealed class StepData
{
    /// <summary>Values below this count as 0, which keeps clear of denormal numbers.</summary>
    public const double UnderflowLimit = 1e-300;

    /// <summary>The absolute tolerance of a variable that is followed with relative accuracy.</summary>
    public const double RelativeOnlyAtol = 1e-307;

    /// <summary>Vectors are padded to a multiple of this, so that SIMD loops over them need no remainder.</summary>
    public const int Padding = 8;

    /// <summary>How many slots, at the start, a stepper both reads and writes.</summary>
    public const int CarriedSlotCount = (int)StepSlot.StopTime;

    /// <summary>How many slots a stepper may read. It only writes the rest.</summary>
    public const int InputSlotCount = (int)StepSlot.Status;

    private const int SlotCount = (int)StepSlot.Residual + 1;

    private readonly List<double[]> scratch = [];

    public StepData(int size, int lanes)
    {
        Size = size;
        Lanes = lanes;
        Control = new double[SlotCount * lanes];
        Y = NewVector();
        Next = NewVector();
        C2 = NewVector();
        C3 = NewVector();
        C4 = NewVector();
        Atol = NewVector();
        RelativeThreshold = NewVector();
        LowerBound = NewVector();
    }

    /// <summary>The number of elements in the state of one run.</summary>
    public int Size { get; }

    public int Lanes { get; }

    /// <summary>The numbers that <see cref="StepSlot"/> names.</summary>
    public double[] Control { get; }

    /// <summary>The state at <see cref="StepSlot.Time"/>.</summary>
    public double[] Y { get; }

    /// <summary>The state at <see cref="StepSlot.NextTime"/>, the end of the pending step.</summary>
    public double[] Next { get; }

    /// <summary>The quadratic coefficients of the pending step's <see cref="DenseOutput"/>.</summary>
    public double[] C2 { get; }

    /// <summary>The cubic coefficients.</summary>
    public double[] C3 { get; }

    /// <summary>The quartic coefficients, which only the adaptive methods use.</summary>
    public double[] C4 { get; }

    /// <summary>Each variable's absolute tolerance. The driver starts it, and an adaptive stepper updates it.</summary>
    public double[] Atol { get; }

    /// <summary>
    /// Once a variable exceeds its threshold, its absolute tolerance becomes <see cref="RelativeOnlyAtol"/>, and stays
    /// so while the variable is positive.
    /// </summary>
    public double[] RelativeThreshold { get; }

    /// <summary>Each variable's least valid value: 0 for a compartment, and the lowest double otherwise.</summary>
    public double[] LowerBound { get; }

    /// <summary>What an unrolled kernel needs of the run's values: see <see cref="UnrolledKernel"/>.</summary>
    public double[] Constants { get; set; } = [];

    /// <summary>What an unrolled kernel keeps from call to call besides the state. It moves with its run.</summary>
    public double[] Carried { get; set; } = [];

    /// <summary>Each column's highest value so far, for a kernel that watches peaks.</summary>
    public double[] Peaks { get; init; } = [];

    /// <summary>When each of those was first reached, for the kernel of a jump process.</summary>
    public double[] PeakTimes { get; init; } = [];

    /// <summary>Where a kernel that logs its steps puts them.</summary>
    public StepLog? Log { get; init; }

    /// <summary>Whether a kernel should return as soon as one lane halts, without waiting for others to.</summary>
    public bool ReturnsAtOnce { get; set; }

    /// <summary>The status of a single run.</summary>
    public StepStatus Status
    {
        get => (StepStatus)this[StepSlot.Status];
        set => this[StepSlot.Status] = (double)value;
    }

    /// <summary>A slot of a single run.</summary>
    public ref double this[StepSlot slot] => ref Control[(int)slot];

    public ref double this[StepSlot slot, int lane] => ref Control[(int)slot * Lanes + lane];

    /// <summary>
    /// One variable at the fraction theta of a step, by the dense output of Hairer, Nørsett and Wanner (Solving ODEs I,
    /// II.6).
    /// </summary>
    public static double DenseOutput(double theta, double y, double next, double c2, double c3, double c4) =>
        y + theta * (next - y + (1 - theta) * (c2 + theta * (c3 + (1 - theta) * c4)));

    /// <summary>Allocates an array of the same size and padding as <see cref="Y"/>.</summary>
    public double[] NewVector()
    {
        int blocks = (Size * Lanes + Padding - 1) / Padding;
        return new double[blocks * Padding];
    }

    /// <summary>A working vector for a kernel over arrays. It is allocated once, and kept between calls.</summary>
    public double[] Scratch(int index)
    {
        while (scratch.Count <= index)
            scratch.Add(NewVector());
        return scratch[index];
    }
}
