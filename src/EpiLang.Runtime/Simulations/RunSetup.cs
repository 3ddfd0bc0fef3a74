using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Simulations;

/// <summary>How one run differs from the model as declared.</summary>
internal sealed class RunSetup
{
    public string? Scenario { get; set; }

    /// <summary>Where two set the same value, the later one wins.</summary>
    public List<Override> Overrides { get; } = [];

    /// <summary>
    /// How many of the first <see cref="Overrides"/> give way to the scenario, as the estimates from a fit do. The rest
    /// win over it.
    /// </summary>
    public int OverridesBeforeScenario { get; set; }

    /// <summary>The number of the run, from 1, which picks its random stream.</summary>
    public long RunNumber { get; set; } = 1;

    /// <summary>A copy that has further overrides, which win over the present ones.</summary>
    public RunSetup With(IEnumerable<Override> more)
    {
        var copy = new RunSetup
        {
            Scenario = Scenario,
            RunNumber = RunNumber,
            OverridesBeforeScenario = OverridesBeforeScenario,
        };
        copy.Overrides.AddRange(Overrides);
        copy.Overrides.AddRange(more);
        return copy;
    }
}

/// <summary>A value that replaces the declared one, in some elements of a parameter or a starting value.</summary>
/// <param name="Positions">The elements, counted from the start of <see cref="CompiledModel.OverrideSlots"/>.</param>
/// <param name="Value">The value that they all take.</param>
internal readonly record struct Override(int[] Positions, double Value);
