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
/// <item>what the recorders supply to the columns: incidences, numbers from the data, and Rt.</item>
/// </list>
/// </summary>
internal sealed class MemoryLayout
{
    private readonly IReadOnlyList<Symbol> parameters;
    private readonly IReadOnlyList<Symbol> declaredStates;
    private readonly List<Symbol> modes = [];
    private readonly Dictionary<Symbol, Symbol> overrides = [];
    private readonly Dictionary<Symbol, Symbol> directions = [];

    private MemoryLayout(
        IReadOnlyList<Symbol> parameters,
        IReadOnlyList<Symbol> declaredStates,
        IReadOnlyList<Symbol> flowTotals
    )
    {
        this.parameters = parameters;
        this.declaredStates = declaredStates;
        FlowTotals = flowTotals;
    }

    public ArrayLayout States { get; } = new();

    public ArrayLayout Values { get; } = new();

    /// <summary>The running totals that follow the declared states.</summary>
    public IReadOnlyList<Symbol> FlowTotals { get; }

    /// <summary>The part of the values that holds the overrides. Their positions count from its start.</summary>
    public Range OverrideSlots { get; private set; }

    public int FirstModeSlot { get; private set; }

    public int FirstDirectionSlot { get; private set; }

    /// <summary>The number of switches, with every stratum counted.</summary>
    public int ModeCount => FirstDirectionSlot - FirstModeSlot;

    private IEnumerable<Symbol> OverridableFamilies => parameters.Concat(declaredStates);

    /// <param name="parameters">The model's parameters.</param>
    /// <param name="states">Its compartments and states.</param>
    /// <param name="flowTotals">The running totals that something reads.</param>
    /// <param name="discontinuities">Its breakpoints and switches, all of them found already.</param>
    /// <param name="columnInputs">What the columns read that a recorder supplies.</param>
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
        var layout = new MemoryLayout(parameters, states, flowTotals);
        layout.States.AddRange(states);
        layout.States.AddRange(flowTotals);

        Symbol[] segmentTimes = [discontinuities.ConditionTime, discontinuities.WindowStart, discontinuities.WindowEnd];
        layout.Values.AddRange(segmentTimes);
        layout.Values.AddRange(parameters);
        layout.AddOverrides();
        layout.AddModes(discontinuities.Switches);
        if (canSlide && layout.ModeCount > 0)
            layout.AddDirections();
        layout.Values.AddRange(columnInputs);
        return layout;
    }

    public double[] NewValuesArray() => new double[Values.End];

    public bool Contains(Symbol family) => States.Contains(family) || Values.Contains(family);

    /// <summary>The elements of a family, from whichever of a run's two arrays holds it.</summary>
    public ReadOnlySpan<double> Read(Symbol family, double[] state, double[] values) =>
        States.Contains(family)
            ? state.AsSpan(States[family], family.Size)
            : values.AsSpan(Values[family], family.Size);

    /// <summary>For each element of the state array, whether it belongs to one of these families.</summary>
    public bool[] StateMask(IEnumerable<Symbol> families)
    {
        bool[] mask = new bool[States.End];
        foreach (var family in families)
        {
            int start = States[family];
            for (int element = 0; element < family.Size; element++)
                mask[start + element] = true;
        }
        return mask;
    }

    /// <summary>For each element of the state array, whether one of the selections holds it.</summary>
    public bool[] StateMask(IEnumerable<Selection> selections)
    {
        bool[] mask = new bool[States.End];
        foreach (var selection in selections)
        {
            foreach (int position in selection.Positions())
                mask[States.AddressOf(selection.Symbol, position)] = true;
        }
        return mask;
    }

    /// <summary>The parameters, with their offsets in the values.</summary>
    public FamilyTable ParameterNames() => ArrayLayout.Of(parameters, start: RunValues.ReservedSlotCount).Names();

    /// <summary>The modes, with their offsets from <see cref="FirstModeSlot"/>.</summary>
    public FamilyTable ModeNames() => ArrayLayout.Of(modes).Names();

    /// <summary>The value that overrides this element of a parameter or of a starting value.</summary>
    public Expr OverrideOf(Expr element) => Expr.Ref(overrides[element.Symbol], element.Args);

    /// <summary>The position, for an <c>Override</c>, of one element of a parameter or a starting value.</summary>
    public int OverridePosition(Symbol family, int element) =>
        Values.AddressOf(overrides[family], element) - OverrideSlots.Start.Value;

    public int[] OverridePositions(Selection selection)
    {
        var positions = new List<int>();
        foreach (int element in selection.Positions())
            positions.Add(OverridePosition(selection.Symbol, element));
        return positions.ToArray();
    }

    /// <summary>
    /// The results of a scenario's routine. Each parameter and state lies at the position of its override, so that the
    /// results can be copied into <see cref="OverrideSlots"/>.
    /// </summary>
    public ArrayLayout ScenarioResults() => ArrayLayout.Of(OverridableFamilies);

    /// <summary>The rate of change of this element of the state, as the driver supplies it at a switch.</summary>
    public Expr DirectionOf(Expr element) => Expr.Ref(directions[element.Symbol], element.Args);

    /// <summary>Tells a recorder where to read a flow's running total, and where to write its incidence.</summary>
    public IncidenceCounter CounterOf(WindowedIncidence incidence) =>
        new(
            FirstState: States[incidence.Total],
            Count: incidence.Total.Size,
            FirstSlot: Values[incidence.Slot],
            HasWindow: incidence.Window is not null,
            incidence.IsOverGap,
            Place: incidence.Slot.Place
        );

    private void AddOverrides()
    {
        int firstSlot = Values.End;
        foreach (var family in OverridableFamilies)
        {
            overrides[family] = new Symbol("override", SymbolKind.SegmentInput, family.Dimensions);
            Values.Add(overrides[family]);
        }
        OverrideSlots = firstSlot..Values.End;
    }

    private void AddModes(IEnumerable<Switch> switches)
    {
        modes.AddRange(switches.Select(@switch => @switch.Mode));

        FirstModeSlot = Values.End;
        Values.AddRange(modes);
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
