using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>R0 as a function of the values that parameters and starting values are given.</summary>
internal sealed class R0Function(Func<IEnumerable<KeyValuePair<string, double>>, double?> evaluate)
{
    public static R0Function Create(ModelCache cache, ModelOptions options) => new(Prepare(cache, options));

    /// <summary>Null where the model has no R0.</summary>
    public double? Evaluate(IEnumerable<KeyValuePair<string, double>> values) => evaluate(values);

    /// <summary>The number alone, as a function of the values that these elements are given. It is null where there is none.</summary>
    private static Func<IEnumerable<KeyValuePair<string, double>>, double?> Prepare(
        ModelCache shapes,
        ModelOptions options
    )
    {
        var subject = new FrozenModel(shapes, options);
        if (Reproduction.Obstacle(subject) is not null)
            return _ => null;
        var diseaseFree = new DiseaseFreeState(subject, new Conservation(subject).IsCounter);
        return values =>
        {
            var setup = subject.Setup.With(
                values.Select(each => new Override(
                    subject.Compiler.Memory.OverridePositions(
                        NameSelector.SelectSettable(subject.Model, each.Key).Selection
                    ),
                    each.Value
                ))
            );
            var run = subject.Initialised(setup);
            return diseaseFree.Find(run, setup) is { } state
                ? new NextGenerationMatrix(run).SpectralRadius(run.Time, subject.Nudged(state))
                : null;
        };
    }
}
