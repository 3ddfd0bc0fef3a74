namespace EpiLang.Runtime.Diagnostics;

/// <summary>Where and why a value became infinite or not a number.</summary>
/// <param name="Place">Where the let, flow, equation or declaration that holds the operation was written.</param>
/// <param name="Name">Its name, with its strata.</param>
/// <param name="Value">Its value.</param>
internal sealed record Fault(Place? Place, string Name, double Value)
{
    public FaultKind Kind { get; init; }

    /// <summary>The formula that the operation could not take.</summary>
    public string Operand { get; init; } = "";

    public double OperandValue { get; init; }

    /// <summary>The innermost condition that chose the branch with the operation, if any did.</summary>
    public string? Guard { get; init; }

    /// <summary>Whether the result of the operation is compared with something.</summary>
    public bool IsCompared { get; init; }
}

/// <summary>The operation that had no finite result.</summary>
internal enum FaultKind
{
    Overflow,
    Division,
    Root,
    Power,
    Logarithm,
    InverseSineOrCosine,
    Factorial,
}
