using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>A vector with an element for each state, in emitted code: an array, or a variable for each element.</summary>
internal sealed class StateVector
{
    public Expression? Array { get; init; }

    public LaneValue[] Elements { get; init; } = [];
}

/// <summary>One element of every vector.</summary>
internal interface IElement
{
    LaneValue this[StateVector vector] { get; set; }

    /// <summary>The value itself for a compartment, and its size for a state: what must not be below 0.</summary>
    LaneValue Magnitude(LaneValue value);
}

/// <summary>
/// What a numerical method is written against. Small models keep their vectors in variables, over any lanes;
/// large ones keep them in arrays. So each method is written once for both.
/// </summary>
internal abstract class StateSpace
{
    private readonly ParameterExpression data = Expression.Parameter(typeof(StepData), "data");

    protected StateSpace(LaneShape shape) => Shape = shape;

    public CodeBuilder Code { get; } = new();

    public LaneShape Shape { get; }

    protected ParameterExpression System { get; } = Expression.Parameter(typeof(IOdeSystem), "system");

    protected Expression Data => data;

    public KernelBody Compile(Action write) => Expression.Lambda<KernelBody>(Code.Block(write), data, System).Compile();

    public LaneValue Load(StepSlot slot) =>
        Code.Let(
            LaneValue.Load(
                Expression.Property(data, nameof(StepData.Control)),
                Expression.Constant((int)slot * Shape.Count),
                Shape
            )
        );

    public void Store(StepSlot slot, LaneValue value) =>
        Code.Store(
            Expression.Property(data, nameof(StepData.Control)),
            Expression.Constant((int)slot * Shape.Count),
            value.Spread(Shape)
        );

    /// <summary>A variable with a value for each lane.</summary>
    public LaneValue Variable(LaneValue initial) => Code.Let(initial.Spread(Shape));

    public abstract StateVector NewVector();

    /// <summary>The vector behind a property of <see cref="StepData"/>. Changes reach it at the latest through <see cref="Save"/>.</summary>
    public abstract StateVector Open(string property, bool read = true);

    public abstract void Save(StateVector vector, string property);

    public abstract void Each(Action<IElement> write);

    /// <summary>The largest of these values, none of which is negative; NaN if one is.</summary>
    public abstract LaneValue Largest(Func<IElement, LaneValue> value);

    public abstract LaneValue Every(Func<IElement, LaneValue> holds);

    public abstract void Derivatives(LaneValue t, StateVector y, StateVector result);

    public abstract void TimeDerivatives(LaneValue t, StateVector y, StateVector result);

    /// <summary>Sets the matrix of <see cref="Solve"/> to I - scale * J(t, y).</summary>
    public abstract void Linearise(LaneValue t, StateVector y, LaneValue scale);

    public abstract void Solve(StateVector vector);

    /// <summary>Whether a switch may have changed, from the step's start, an inner stage and its end. Null if the driver looks at every step.</summary>
    public virtual LaneValue? NearSwitch(params (LaneValue Time, StateVector State)[] points) => null;

    /// <summary>Whether no element is NaN, about to underflow, or a negative compartment.</summary>
    public LaneValue IsPlain(StateVector y) =>
        Every(e => e.Magnitude(e[y]) >= StepData.UnderflowLimit | LaneValue.Equal(e[y], 0));

    /// <summary>start + the sum of weight * vector, with the last vector needed last.</summary>
    public static LaneValue Combine(
        IElement e,
        LaneValue? start,
        IReadOnlyList<LaneValue?> weights,
        IReadOnlyList<StateVector> vectors
    )
    {
        for (int j = 0; j < weights.Count; j++)
        {
            if (weights[j] is { } weight)
                start = start is null
                    ? weight * e[vectors[j]]
                    : LaneValue.FusedMultiplyAdd(weight, e[vectors[j]], start);
        }
        return start ?? 0;
    }

    /// <summary>Each coefficient times the scale, or null for a 0.</summary>
    public LaneValue?[] Scaled(double[] coefficients, LaneValue? scale)
    {
        var weights = new LaneValue?[coefficients.Length];
        for (int j = 0; j < weights.Length; j++)
            weights[j] =
                coefficients[j] == 0 ? null
                : scale is null ? coefficients[j]
                : coefficients[j] == 1 ? scale
                : Code.Let(coefficients[j] * scale);
        return weights;
    }
}
