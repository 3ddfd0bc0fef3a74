using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// What one method needs of a small model, as expressions of the states, the time and a list of constants.
/// The parts that the method does not use stay empty.
/// </summary>
internal class KernelModel
{
    private readonly Dictionary<Expr, Expr> slotOfConstant = [];
    private readonly Rewriter functionExpander = Functions.CreateExpander();
    private readonly Hoister hoister;

    public KernelModel(UnrolledSystem system, bool[] isCompartment)
    {
        System = system;
        IsCompartment = isCompartment;
        hoister = new Hoister((constant, _) => SlotFor(constant));
    }

    public UnrolledSystem System { get; }

    public bool[] IsCompartment { get; }

    /// <summary>The parts that do not change within a segment. They are computed before the kernel is called.</summary>
    public List<Expr> Constants { get; } = [];

    /// <summary>The symbol that stands for each of the <see cref="Constants"/> inside the kernel.</summary>
    public List<Expr> ConstantSlots { get; } = [];

    /// <summary>The right-hand side f(t, y).</summary>
    public Expr[] Derivatives { get; set; } = [];

    /// <summary>The partial derivatives of f with respect to t.</summary>
    public Expr[] TimeDerivatives { get; set; } = [];

    /// <summary>Row i holds the partial derivatives of f[i] with respect to the states.</summary>
    public Expr[][] Jacobian { get; set; } = [];

    /// <summary>For a jump process, an upper bound on each flow's rate over the driver's window of time.</summary>
    public Expr[] RateBounds { get; set; } = [];

    /// <summary>The rates themselves. This is null if they do not vary with time, and so equal their bounds.</summary>
    public Expr[]? TimeVaryingRates { get; set; }

    /// <summary>For each switch, 1 if its condition differs from its mode, and otherwise 0.</summary>
    public Expr[] ModeMismatches { get; set; } = [];

    /// <summary>For each switch, its distance from its threshold, which is negative where the mode is wrong.</summary>
    public Expr[] SwitchMargins { get; set; } = [];

    /// <summary>The columns whose peaks the kernel watches.</summary>
    public Expr[] PeakColumns { get; set; } = [];

    /// <summary>The states that the kernel puts in its <see cref="StepLog"/>, or null if it keeps none.</summary>
    public int[]? LoggedStates { get; set; }

    /// <summary>How many numbers the kernel keeps in <see cref="StepData.Carried"/> for each run.</summary>
    public int CarriedCount { get; set; }

    /// <summary>Readies expressions for the kernel, moving their constant parts to <see cref="Constants"/>.</summary>
    public Expr[] HoistConstants(IEnumerable<Expr> expressions) =>
        [.. expressions.Select(expression => hoister.Hoist(functionExpander.Rewrite(expression)))];

    private Expr SlotFor(Expr constant)
    {
        if (slotOfConstant.TryGetValue(constant, out var existing))
            return existing;

        var slot = new Symbol("constant", SymbolKind.SegmentInput).Value;
        slotOfConstant[constant] = slot;
        Constants.Add(constant);
        ConstantSlots.Add(slot);
        return slot;
    }
}
