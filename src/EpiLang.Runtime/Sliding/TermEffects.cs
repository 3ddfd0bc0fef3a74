using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Sliding;

/// <summary>Tells how much each term of the right-hand side adds to the slope of a threshold's level.</summary>
internal sealed class TermEffects(Blend blend, CompiledBlend compiled)
{
    private readonly BoundRoutine routine = blend.Run.Bind(compiled.Effects.Value.Values);
    private readonly ChainPath?[] paths = new ChainPath?[blend.SwitchCount];
    private readonly ChainRule chain = new(
        compiled.PointSize,
        size: compiled.Effects.Value.Size + blend.Run.Model.StateCount,
        compiled.Effects.Value.Rows,
        compiled.Effects.Value.Columns
    );
    private double[] partials = [];

    /// <summary>The terms that change a state that the threshold reads.</summary>
    public int[] TermsOf(Threshold threshold) =>
        Array.ConvertAll(PathOf(threshold).Inputs, position => position - compiled.FirstTerm);

    /// <summary>Takes the partial derivatives at the blend's point.</summary>
    public void Measure() => partials = blend.Evaluate(routine);

    /// <summary>Writes the effect of each of <see cref="TermsOf"/> to the result.</summary>
    public void Compute(Threshold threshold, double[] result) =>
        chain.Differentiate(PathOf(threshold), partials, weights: threshold.Gradient, result);

    private ChainPath PathOf(Threshold threshold) => paths[threshold.Switch] ??= Trace(threshold.States);

    private ChainPath Trace(int[] states) =>
        chain.Trace(Array.ConvertAll(states, state => compiled.Effects.Value.Size + state));
}
