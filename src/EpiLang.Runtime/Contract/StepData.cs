namespace EpiLang.Runtime.Contract;

/// <summary>The single numbers that a stepper and its driver exchange.</summary>
internal enum StepSlot
{
    // The driver sets these, and a stepper advances the first ones.
    Time,
    StepSize,
    StepsTaken,
    Work,
    Random0,
    Random1,
    Random2,
    Random3,
    StopTime,
    ReturnTime,
    StepLimit,
    GridStart,
    StepsAtGridStart,
    MaxStep,
    Rtol,
    Atol,
    NewtonTol,
    NewtonMax,
    IsActive,

    // A stepper reports these.
    Status,
    NextTime,
    Residual,
}

internal enum StepStatus
{
    Running,

    /// <summary>A step from Time to NextTime is computed, and left to the driver to commit.</summary>
    Pending,

    /// <summary>No step could be taken.</summary>
    Stalled,
}

/// <summary>
/// A stepper's memory, for one run or for several side by side: element i of lane l is at i * Lanes + l.
/// A stepper commits uneventful steps itself, never passes Stop, and returns with the first step that reaches Watch,
/// exhausts the Budget, leaves the valid states or comes near a switch.
/// </summary>
internal sealed class StepData
{
    /// <summary>Values below this count as 0, which keeps clear of denormal numbers.</summary>
    public const double UnderflowLimit = 1e-300;

    /// <summary>The absolute tolerance of a variable that is followed with relative accuracy.</summary>
    public const double RelativeOnlyAtol = 1e-307;

    /// <summary>Vectors are padded to a multiple of this, so that loops over them need no remainder.</summary>
    public const int Padding = 8;

    private const int SlotCount = (int)StepSlot.Residual + 1;
    private readonly List<double[]> scratch = [];

    public StepData(int size, int lanes)
    {
        (Size, Lanes) = (size, lanes);
        Control = new double[SlotCount * lanes];
        (Y, Next, C2, C3, C4) = (NewVector(), NewVector(), NewVector(), NewVector(), NewVector());
        (Atol, RelativeThreshold, LowerBound) = (NewVector(), NewVector(), NewVector());
    }

    public int Size { get; }

    public int Lanes { get; }

    public double[] Control { get; }

    /// <summary>The state at Time.</summary>
    public double[] Y { get; }

    /// <summary>The state at NextTime.</summary>
    public double[] Next { get; }

    /// <summary>With Y and Next, the coefficients of the step's polynomial: see <see cref="DenseOutput"/>.</summary>
    public double[] C2 { get; }

    public double[] C3 { get; }

    public double[] C4 { get; }

    public double[] Atol { get; }

    /// <summary>Once a variable exceeds this, its absolute tolerance becomes <see cref="RelativeOnlyAtol"/>.</summary>
    public double[] RelativeThreshold { get; }

    /// <summary>0 for a compartment, and the lowest number for a state.</summary>
    public double[] LowerBound { get; }

    /// <summary>What an unrolled stepper needs of the parameters.</summary>
    public double[] Constants { get; set; } = [];

    /// <summary>A slot of a single run.</summary>
    public ref double this[StepSlot slot] => ref Control[(int)slot];

    public ref double this[StepSlot slot, int lane] => ref Control[(int)slot * Lanes + lane];

    /// <summary>The dense output of Hairer, Nørsett and Wanner (Solving ODEs I, II.6), at the fraction theta of a step.</summary>
    public static double DenseOutput(double theta, double y, double next, double c2, double c3, double c4) =>
        y + theta * (next - y + (1 - theta) * (c2 + theta * (c3 + (1 - theta) * c4)));

    public double[] NewVector() => new double[(Size * Lanes + Padding - 1) / Padding * Padding];

    public double[] Scratch(int index)
    {
        while (scratch.Count <= index)
            scratch.Add(NewVector());
        return scratch[index];
    }
}
