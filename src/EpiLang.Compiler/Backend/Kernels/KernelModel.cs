using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>What one method needs of a small model, as expressions over the states, the time and a list of constants.</summary>
internal sealed class KernelModel
{
    private readonly Dictionary<Expr, Expr> slots = [];
    private readonly Hoister hoister;
    private readonly Rewriter expanding = Functions.CreateExpander();

    public KernelModel(UnrolledSystem system, bool[] isCompartment)
    {
        (System, IsCompartment) = (system, isCompartment);
        hoister = new Hoister(
            (steady, _) =>
            {
                if (slots.TryGetValue(steady, out var slot))
                    return slot;
                Constants.Add(steady);
                ConstantSlots.Add(slots[steady] = new Symbol("constant", SymbolKind.SegmentInput).Value);
                return ConstantSlots[^1];
            }
        );
    }

    public UnrolledSystem System { get; }

    public bool[] IsCompartment { get; }

    /// <summary>What is computed before the loop.</summary>
    public List<Expr> Constants { get; } = [];

    /// <summary>What stands for each inside it.</summary>
    public List<Expr> ConstantSlots { get; } = [];

    public Expr[] Derivatives { get; set; } = [];

    public Expr[] TimeDerivatives { get; set; } = [];

    /// <summary>Row by row.</summary>
    public Expr[] Jacobian { get; set; } = [];

    public Expr[] UpperBounds { get; set; } = [];

    /// <summary>Null if they equal their ceilings.</summary>
    public Expr[]? Rates { get; set; }

    /// <summary>For each switch, whether its mode is wrong.</summary>
    public Expr[] Mismatches { get; set; } = [];

    public Expr[] Margins { get; set; } = [];

    public Expr[] Hoist(IEnumerable<Expr> expressions) =>
        [.. expressions.Select(e => hoister.Of(expanding.Rewrite(e)))];
}
