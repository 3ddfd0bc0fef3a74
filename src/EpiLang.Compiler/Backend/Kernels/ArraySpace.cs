using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>One run of any model: vectors are arrays, walked with the machine's widest vectors, and the model is called.</summary>
internal sealed class ArraySpace() : StateSpace(LaneShape.Scalar)
{
    private readonly LaneShape stride = new(LaneShape.WidestVector, 1);
    private int scratchCount;

    public override StateVector NewVector() =>
        new()
        {
            Array = Code.Let(
                Expression.Call(Data, nameof(StepData.Scratch), null, Expression.Constant(scratchCount++))
            ),
        };

    public override StateVector Open(string property, bool read = true) =>
        new() { Array = Code.Let(Expression.Property(Data, property)) };

    public override void Save(StateVector vector, string property) { }

    public override void Each(Action<IElement> write) =>
        Code.Scope(() =>
        {
            var lower = Open(nameof(StepData.LowerBound));
            Code.For(0, Expression.ArrayLength(ArrayOf(lower)), stride.VectorSize, index =>
                write(new Element(this, index, lower))
            );
        });

    public override LaneValue Largest(Func<IElement, LaneValue> value)
    {
        var largest = Code.Let(((LaneValue)0).Spread(stride));
        Each(e => Code.Set(largest, LaneValue.Max(largest, value(e))));
        return Code.Let(largest.Lanes().Aggregate(LaneValue.Max));
    }

    public override LaneValue Every(Func<IElement, LaneValue> holds)
    {
        var all = Code.Let(LaneValue.Truth(true).Spread(stride));
        Each(e => Code.Set(all, all & holds(e)));
        return Code.Let(all.All());
    }

    public override void Derivatives(LaneValue t, StateVector y, StateVector result) =>
        Call(nameof(IOdeSystem.Derivatives), t.Parts[0], ArrayOf(y), ArrayOf(result));

    public override void TimeDerivatives(LaneValue t, StateVector y, StateVector result) =>
        Call(nameof(IOdeSystem.TimeDerivatives), t.Parts[0], ArrayOf(y), ArrayOf(result));

    public override void Linearise(LaneValue t, StateVector y, LaneValue scale) =>
        Call(nameof(IOdeSystem.Linearise), t.Parts[0], ArrayOf(y), scale.Parts[0]);

    public override void Solve(StateVector vector) => Call(nameof(IOdeSystem.Solve), ArrayOf(vector));

    private static Expression ArrayOf(StateVector vector) =>
        vector.Array ?? throw new ArgumentException("The vector is of another space.", nameof(vector));

    private void Call(string method, params Expression[] args) => Code.Do(Expression.Call(System, method, null, args));

    private sealed class Element(ArraySpace space, Expression index, StateVector lower) : IElement
    {
        public LaneValue this[StateVector vector]
        {
            get => LaneValue.Load(ArrayOf(vector), index, space.stride);
            set => space.Code.Store(ArrayOf(vector), index, value.Spread(space.stride));
        }

        public LaneValue Magnitude(LaneValue value) => LaneValue.Select(this[lower] < 0, LaneValue.Abs(value), value);
    }
}
