using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Where each family lies in the two arrays of a run. Other code asks by symbol, and computes no offsets of its own.
/// The state array holds the declared states, and then the running totals of flows that something reads.
/// The values array holds, in order:
/// <list type="number">
/// <item>the times that the driver sets for each segment (see <see cref="RunValues"/>);</item>
/// <item>the parameters;</item>
/// <item>an override for each parameter and starting value, which is NaN where the declaration holds;</item>
/// <item>the mode of each switch;</item>
/// <item>the state's rate of change, along which the slopes of the switches are taken;</item>
/// <item>what the recorders supply to the columns: incidences and Rt.</item>
/// </list>
/// </summary>
internal sealed class MemoryLayout
{
    private readonly Dictionary<Symbol, Symbol> overrides = [];
    private readonly Dictionary<Symbol, Symbol> directions = [];

    private MemoryLayout(ArrayLayout states, ArrayLayout values)
    {
        States = states;
        Values = values;
    }

    public ArrayLayout States { get; }

    public ArrayLayout Values { get; }

    /// <summary>The part of the values that holds the overrides. An override's position counts from its start.</summary>
    public Range OverrideSlots { get; private set; }

    public int FirstModeSlot { get; private set; }

    public int FirstDirectionSlot { get; private set; }

    /// <summary>The number of switches, with every stratum counted.</summary>
    public int ModeCount => FirstDirectionSlot - FirstModeSlot;

    /// <param name="parameters">The model's parameters.</param>
    /// <param name="states">Its compartments and states.</param>
    /// <param name="flowTotals">The running totals that something reads.</param>
    /// <param name="discontinuities">Its breakpoints and switches, all of them found already.</param>
    /// <param name="columnInputs">The incidences that the columns read, and Rt if they read it.</param>
    /// <param name="canSlide">Whether the method can slide along a switch, which needs the state's direction.</param>
    public static MemoryLayout Create(
        IReadOnlyList<Symbol> parameters,
        IReadOnlyList<Symbol> states,
        IReadOnlyList<Symbol> flowTotals,
        Discontinuities discontinuities,
        IReadOnlyList<Symbol> columnInputs,
        bool canSlide
    )
    {
        Symbol[] segmentTimes = [discontinuities.ConditionTime, discontinuities.WindowStart, discontinuities.WindowEnd];
        var layout = new MemoryLayout(
            states: ArrayLayout.Of(states.Concat(flowTotals)),
            values: ArrayLayout.Of(segmentTimes.Concat(parameters))
        );

        layout.AddOverrides(parameters.Concat(states));
        layout.AddModes(discontinuities.Switches);
        if (canSlide && layout.ModeCount > 0)
            layout.AddDirections();
        foreach (var input in columnInputs)
            layout.Values.Add(input);
        return layout;
    }

    /// <summary>The value that overrides this element of a parameter or of a starting value.</summary>
    public Expr OverrideOf(Expr element) => Expr.Ref(overrides[element.Symbol], element.Args);

    /// <summary>The rate of change of this element of the state, as the driver supplies it at a switch.</summary>
    public Expr DirectionOf(Expr element) => Expr.Ref(directions[element.Symbol], element.Args);

    /// <summary>The position, for an <c>Override</c>, of one element of a parameter or a starting value.</summary>
    public int OverridePosition(Symbol family, int element) =>
        Values[overrides[family]] - OverrideSlots.Start.Value + element;

    public int[] OverridePositions(Selection selection)
    {
        var positions = new List<int>();
        foreach (int element in selection.Positions())
            positions.Add(OverridePosition(selection.Symbol, element));
        return positions.ToArray();
    }

    public bool Contains(Symbol family) => States.Contains(family) || Values.Contains(family);

    /// <summary>The elements of a family, from whichever of a run's two arrays holds it.</summary>
    public ReadOnlySpan<double> Read(Symbol family, double[] state, double[] values) =>
        States.Contains(family)
            ? state.AsSpan(States[family], family.Size)
            : values.AsSpan(Values[family], family.Size);

    private void AddOverrides(IEnumerable<Symbol> families)
    {
        int firstSlot = Values.End;
        foreach (var family in families)
        {
            overrides[family] = new Symbol("override", SymbolKind.SegmentInput, family.Dimensions);
            Values.Add(overrides[family]);
        }
        OverrideSlots = firstSlot..Values.End;
    }

    private void AddModes(IEnumerable<Switch> switches)
    {
        FirstModeSlot = Values.End;
        foreach (var condition in switches)
            Values.Add(condition.Mode);
        FirstDirectionSlot = Values.End;
    }

    private void AddDirections()
    {
        foreach (var state in States.Symbols)
        {
            directions[state] = new Symbol("direction", SymbolKind.EvaluationInput, state.Dimensions);
            Values.Add(directions[state]);
        }
    }
}
