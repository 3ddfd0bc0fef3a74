using System.Linq.Expressions;
using EpiLang.Compiler.Emit;
using EpiLang.Runtime.Models;

namespace EpiLang.Compiler.Kernels;

/// <summary>One run of any model: vectors are arrays, walked with the machine's widest vectors, and the model is called.</summary>
internal sealed class ArraySpace() : StateSpace(LaneShape.Scalar)
{
    private readonly LaneShape stride = new(LaneShape.WidestVector, 1);
    private int scratchCount;

    public override Vec NewVector() => new() { Array = Code.Let(Expression.Call(Data, nameof(StepData.Scratch), null, Expression.Constant(scratchCount++))) };

    public override Vec Open(string property, bool read = true) => new() { Array = Code.Let(Expression.Property(Data, property)) };

    public override void Save(Vec vector, string property)
    {
    }

    public override void Each(Action<IElement> write) => Code.Scope(() =>
    {
        var lower = Open(nameof(StepData.Lower));
        Code.For(0, Expression.ArrayLength(ArrayOf(lower)), stride.VectorSize, index => write(new Element(this, index, lower)));
    });

    public override Val Largest(Func<IElement, Val> value)
    {
        var largest = Code.Let(((Val)0).Spread(stride));
        Each(e => Code.Set(largest, Val.Max(largest, value(e))));
        return Code.Let(largest.Lanes().Aggregate(Val.Max));
    }

    public override Val Every(Func<IElement, Val> holds)
    {
        var all = Code.Let(Val.Truth(true).Spread(stride));
        Each(e => Code.Set(all, all & holds(e)));
        return Code.Let(all.All());
    }

    public override void Derivatives(Val t, Vec y, Vec result) => Call(nameof(IOdeSystem.Derivatives), t.Parts[0], ArrayOf(y), ArrayOf(result));

    public override void TimeDerivatives(Val t, Vec y, Vec result) => Call(nameof(IOdeSystem.TimeDerivatives), t.Parts[0], ArrayOf(y), ArrayOf(result));

    public override void Linearise(Val t, Vec y, Val scale) => Call(nameof(IOdeSystem.Linearise), t.Parts[0], ArrayOf(y), scale.Parts[0]);

    public override void Solve(Vec vector) => Call(nameof(IOdeSystem.Solve), ArrayOf(vector));

    private static Expression ArrayOf(Vec vector) => vector.Array ?? throw new ArgumentException("The vector is of another space.", nameof(vector));

    private void Call(string method, params Expression[] args) => Code.Do(Expression.Call(System, method, null, args));

    private sealed class Element(ArraySpace space, Expression index, Vec lower) : IElement
    {
        public Val this[Vec vector]
        {
            get => Val.Load(ArrayOf(vector), index, space.stride);
            set => space.Code.Store(ArrayOf(vector), index, value.Spread(space.stride));
        }

        public Val Magnitude(Val value) => Val.Select(this[lower] < 0, Val.Abs(value), value);
    }
}
