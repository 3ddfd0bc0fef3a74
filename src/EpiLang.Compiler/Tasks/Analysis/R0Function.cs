using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// R0 as a function of the values of parameters and starting values. It is the number that an analysis with those
/// values gives, without the formulas.
/// </summary>
internal sealed class R0Function
{
    private readonly ModelCache cache;
    private readonly ModelOptions options;

    private R0Function(ModelCache cache, ModelOptions options)
    {
        this.cache = cache;
        this.options = options;
    }

    /// <summary>Nothing is compiled until the first evaluation, and the model keeps what is compiled then.</summary>
    public static R0Function Create(ModelCache cache, ModelOptions options) => new(cache, options);

    /// <summary>R0 with these values, which win over those of the options. It is null if there is no R0.</summary>
    public double? Evaluate(IEnumerable<KeyValuePair<string, double>> values)
    {
        var model = FrozenModel.Create(cache, OptionsWith(values));
        if (R0Obstacles.Find(model) is not null)
            return null;

        var conservation = ConservationFinder.Find(model, new NoteList());
        var search = new DiseaseFreeSearch(model, InfectionSources.Find(model), conservation.IsCounter);
        if (search.Find(model.BaseRun) is not { } diseaseFreeState)
            return null;

        return new NextGenerationMatrix(model.Run).BasicReproductionNumber(diseaseFreeState).Value;
    }

    private ModelOptions OptionsWith(IEnumerable<KeyValuePair<string, double>> values)
    {
        // Names may overlap, as I and I[child] do. The later one wins, so each new value goes to the end.
        var set = new OrderedDictionary<string, double>(options.Set);
        foreach (var (name, value) in values)
        {
            set.Remove(name);
            set.Add(name, value);
        }

        return new ModelOptions
        {
            Set = set,
            Scenario = options.Scenario,
            From = options.From,
            To = options.To,
            Cancellation = options.Cancellation,
        };
    }
}
