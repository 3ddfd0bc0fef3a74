using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// The space for one run of any model. Vectors are arrays, and the kernel calls the model through
/// <see cref="IOdeSystem"/>. Loops over the states take as many at a time as the machine's widest SIMD vector holds.
/// </summary>
internal sealed class ArraySpace() : StateSpace(LaneShape.Scalar)
{
    private readonly LaneShape statesPerPass = new(LaneShape.WidestVector, Vectors: 1);
    private int scratchCount;

    public override StateVector NewVector()
    {
        var number = Expression.Constant(scratchCount);
        scratchCount++;
        var scratch = Expression.Call(DataParameter, nameof(StepData.Scratch), typeArguments: null, number);
        return new StateVector { Array = Code.NewVariable(scratch) };
    }

    public override StateVector LoadVector(string arrayName) =>
        new() { Array = Code.NewVariable(DataArray(arrayName)) };

    public override StateVector NewOutputVector(string arrayName) => LoadVector(arrayName);

    /// <summary>There is nothing to copy, since the vector is the named array itself.</summary>
    public override void SaveVector(StateVector vector, string arrayName) { }

    public override void ForEachState(Action<IStateIndex> writeBody)
    {
        Code.Scope(() =>
        {
            // The arrays are padded to whole SIMD vectors, so the loop has no remainder.
            var lowerBounds = LoadVector(nameof(StepData.LowerBound));
            var length = Expression.ArrayLength(ArrayOf(lowerBounds));
            Code.For(first: 0, end: length, step: statesPerPass.VectorSize, position =>
                writeBody(new StateIndex(this, position, lowerBounds))
            );
        });
    }

    public override LaneValue MaxOverStates(Func<IStateIndex, LaneValue> value)
    {
        var largest = Code.NewVariable(LaneValue.Zero.Broadcast(statesPerPass));
        ForEachState(i => Code.Assign(largest, LaneValue.Max(largest, value(i))));
        return Code.NewVariable(largest.SplitLanes().Aggregate(LaneValue.Max));
    }

    public override LaneValue HoldsForAllStates(Func<IStateIndex, LaneValue> condition)
    {
        var holdsSoFar = Code.NewVariable(LaneValue.True.Broadcast(statesPerPass));
        ForEachState(i => Code.Assign(holdsSoFar, holdsSoFar & condition(i)));
        return Code.NewVariable(holdsSoFar.InAllLanes());
    }

    public override void EvaluateDerivatives(LaneValue t, StateVector y, StateVector result) =>
        CallSystem(nameof(IOdeSystem.Derivatives), t.Scalar, ArrayOf(y), ArrayOf(result));

    public override void EvaluateTimeDerivatives(LaneValue t, StateVector y, StateVector result) =>
        CallSystem(nameof(IOdeSystem.TimeDerivatives), t.Scalar, ArrayOf(y), ArrayOf(result));

    public override void SetNewtonMatrix(LaneValue t, StateVector y, LaneValue scale) =>
        CallSystem(nameof(IOdeSystem.Linearise), t.Scalar, ArrayOf(y), scale.Scalar);

    public override void SolveNewtonSystem(StateVector vector) => CallSystem(nameof(IOdeSystem.Solve), ArrayOf(vector));

    /// <summary>If the model has switches, the driver examines every step itself.</summary>
    public override LaneValue? MayHaveSwitched(params SolutionPoint[] points) => null;

    private static Expression ArrayOf(StateVector vector) =>
        vector.Array ?? throw new ArgumentException("The vector is of another space.", nameof(vector));

    private void CallSystem(string method, params Expression[] arguments) =>
        Code.Add(Expression.Call(SystemParameter, method, typeArguments: null, arguments));

    /// <summary>The states of one pass of a loop, from the position on.</summary>
    private sealed class StateIndex(ArraySpace space, Expression position, StateVector lowerBounds) : IStateIndex
    {
        public LaneValue Read(StateVector vector) => LaneValue.Load(ArrayOf(vector), position, space.statesPerPass);

        public void Write(StateVector vector, LaneValue value) =>
            space.Code.Store(ArrayOf(vector), position, value.Broadcast(space.statesPerPass));

        public LaneValue AbsUnlessCompartment(LaneValue value)
        {
            var mayBeNegative = Read(lowerBounds) < 0;
            return LaneValue.Select(mayBeNegative, LaneValue.Abs(value), value);
        }
    }
}
