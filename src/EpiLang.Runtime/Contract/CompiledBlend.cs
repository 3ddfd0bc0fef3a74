namespace EpiLang.Runtime.Contract;

/// <summary>
/// Formulas, such as the right-hand side, in a form that can be averaged over the sides of many thresholds. They are
/// split into terms, which read the modes of switches, and totals, which are linear in the terms. The average of a
/// total is then the total of the averaged terms, and each term reads only a few modes.
/// </summary>
/// <remarks>
/// In place of the state, the routines take a point: the state, then a mode for each switch, and then the terms.
/// </remarks>
internal sealed class CompiledBlend
{
    public required int FirstMode { get; init; }

    public required int FirstTerm { get; init; }

    public required int PointSize { get; init; }

    /// <summary>The kind of each switch.</summary>
    public required SwitchKind[] Kinds { get; init; }

    /// <summary>Computes the mode that each switch ought to have.</summary>
    public required Lazy<Routine> Tests { get; init; }

    /// <summary>
    /// Computes each switch's level, and then each level's partial derivative with respect to time. The level of a
    /// comparison is its left side less its right, and that of a floor is its argument.
    /// </summary>
    public required Lazy<Routine> Levels { get; init; }

    /// <summary>The partial derivatives of the levels by the state. Their rows follow those of the lets.</summary>
    public required SparseJacobian Gradients { get; init; }

    public required Lazy<Routine> Terms { get; init; }

    public required Lazy<Routine> Totals { get; init; }

    /// <summary>The partial derivatives of the totals by the terms. Their rows follow those of the lets.</summary>
    public required Lazy<SparseJacobian> Effects { get; init; }

    /// <summary>Which modes each term reads, and then each switch. Their rows follow those of the lets.</summary>
    public required SparsePattern ModesRead { get; init; }
}

/// <summary>The places of the triplets of a <see cref="SparseJacobian"/>, without values.</summary>
internal sealed record SparsePattern(int Size, int[] Rows, int[] Columns);

/// <summary>How a switch's mode follows from its level.</summary>
internal enum SwitchKind
{
    TrueAbove,
    TrueBelow,
    TrueAtZero,
    FalseAtZero,
    Floor,
}
