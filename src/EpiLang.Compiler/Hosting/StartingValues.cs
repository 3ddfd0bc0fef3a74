using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Hosting;

/// <summary>A model under some options, with the values of its parameters and its starting state.</summary>
internal sealed class StartingValues(InitialState start)
{
    public ModelOutline Model { get; } = new(start.Model);

    /// <summary>The value of each stratum of a parameter, a compartment or a state of <see cref="Model"/>.</summary>
    public double[] Of(FamilyOutline family) => start.ValuesOf(family.Symbol).ToArray();
}
