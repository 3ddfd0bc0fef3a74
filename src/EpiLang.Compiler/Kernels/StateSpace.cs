using System.Linq.Expressions;
using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Kernels;

/// <summary>A vector with an element for each state, in emitted code: an array, or a variable for each element.</summary>
internal sealed class Vec
{
    public Expression? Array { get; init; }

    public Val[] Elements { get; init; } = [];
}

/// <summary>One element of every vector.</summary>
internal interface IElement
{
    Val this[Vec vector] { get; set; }

    /// <summary>The value itself for a compartment, and its size for a state: what must not be below 0.</summary>
    Val Magnitude(Val value);
}

/// <summary>
/// What a numerical method is written against. Small models keep their vectors in variables, over any lanes;
/// large ones keep them in arrays. So each method is written once for both.
/// </summary>
internal abstract class StateSpace
{
    private readonly ParameterExpression data = Expression.Parameter(typeof(StepData), "data");

    protected StateSpace(LaneShape shape) => Shape = shape;

    public Code Code { get; } = new();

    public LaneShape Shape { get; }

    protected ParameterExpression System { get; } = Expression.Parameter(typeof(IOdeSystem), "system");

    protected Expression Data => data;

    public KernelBody Compile(Action write) => Expression.Lambda<KernelBody>(Code.Block(write), data, System).Compile();

    public Val Load(Slot slot) => Code.Let(Val.Load(Expression.Property(data, nameof(StepData.Control)), Expression.Constant((int)slot * Shape.Count), Shape));

    public void Store(Slot slot, Val value) =>
        Code.Store(Expression.Property(data, nameof(StepData.Control)), Expression.Constant((int)slot * Shape.Count), value.Spread(Shape));

    /// <summary>A variable with a value for each lane.</summary>
    public Val Variable(Val initial) => Code.Let(initial.Spread(Shape));

    public abstract Vec NewVector();

    /// <summary>The vector behind a property of <see cref="StepData"/>. Changes reach it at the latest through <see cref="Save"/>.</summary>
    public abstract Vec Open(string property, bool read = true);

    public abstract void Save(Vec vector, string property);

    public abstract void Each(Action<IElement> write);

    /// <summary>The largest of these values, none of which is negative; NaN if one is.</summary>
    public abstract Val Largest(Func<IElement, Val> value);

    public abstract Val Every(Func<IElement, Val> holds);

    public abstract void Derivatives(Val t, Vec y, Vec result);

    public abstract void TimeDerivatives(Val t, Vec y, Vec result);

    /// <summary>Sets the matrix of <see cref="Solve"/> to I - scale * J(t, y).</summary>
    public abstract void Linearise(Val t, Vec y, Val scale);

    public abstract void Solve(Vec vector);

    /// <summary>Whether a switch may have changed, from the step's start, an inner stage and its end. Null if the driver looks at every step.</summary>
    public virtual Val? NearSwitch(params (Val Time, Vec State)[] points) => null;

    /// <summary>Whether no element is NaN, about to underflow, or a negative compartment.</summary>
    public Val IsPlain(Vec y) => Every(e => e.Magnitude(e[y]) >= StepData.Tiny | Val.Equal(e[y], 0));

    /// <summary>start + the sum of weight * vector, with the last vector needed last.</summary>
    public static Val Combine(IElement e, Val? start, IReadOnlyList<Val?> weights, IReadOnlyList<Vec> vectors)
    {
        for (int j = 0; j < weights.Count; j++)
        {
            if (weights[j] is { } weight) start = start is null ? weight * e[vectors[j]] : Val.Fused(weight, e[vectors[j]], start);
        }
        return start ?? 0;
    }

    /// <summary>Each coefficient times the scale, or null for a 0.</summary>
    public Val?[] Scaled(double[] coefficients, Val? scale)
    {
        var weights = new Val?[coefficients.Length];
        for (int j = 0; j < weights.Length; j++)
            weights[j] = coefficients[j] == 0 ? null : scale is null ? coefficients[j] : coefficients[j] == 1 ? scale : Code.Let(coefficients[j] * scale);
        return weights;
    }
}
