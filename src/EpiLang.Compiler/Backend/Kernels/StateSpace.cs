using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// The vectors and the model that a numerical method is written against. <see cref="UnrolledSpace"/> keeps the vectors
/// of a small model in variables, and <see cref="ArraySpace"/> keeps those of any model in arrays, so each method is
/// written once for both. Every member writes code: see <see cref="CodeBuilder"/>.
/// </summary>
internal abstract class StateSpace(LaneShape shape)
{
    public CodeBuilder Code { get; } = new();

    /// <summary>The runs that the kernel advances at once, one in each lane.</summary>
    public LaneShape Shape => shape;

    protected ParameterExpression DataParameter { get; } = Expression.Parameter(typeof(StepData), "data");

    protected ParameterExpression SystemParameter { get; } = Expression.Parameter(typeof(IOdeSystem), "system");

    /// <summary>Compiles the code that the action writes.</summary>
    public KernelBody Compile(Action writeKernel) =>
        Expression.Lambda<KernelBody>(Code.BuildBlock(writeKernel), DataParameter, SystemParameter).Compile();

    /// <summary>Declares a variable that can differ between lanes, even if its initial value is a scalar.</summary>
    public LaneValue NewLaneVariable(LaneValue initial) => Code.NewVariable(initial.Broadcast(Shape));

    /// <summary>Declares a variable that starts with the value in a slot of the <see cref="StepData"/>.</summary>
    public LaneValue LoadSlot(StepSlot slot) =>
        Code.NewVariable(LaneValue.Load(DataArray(nameof(StepData.Control)), FirstLaneOf((int)slot), Shape));

    /// <summary>An element of the named array of the <see cref="StepData"/>, which is read again at each use.</summary>
    public LaneValue LoadElement(string arrayName, int element) =>
        LaneValue.Load(DataArray(arrayName), FirstLaneOf(element), Shape);

    public void SaveElement(string arrayName, int element, LaneValue value) =>
        Code.Store(DataArray(arrayName), FirstLaneOf(element), value.Broadcast(Shape));

    /// <summary>Writes a call to a method of the runtime that takes the <see cref="StepData"/>.</summary>
    public void CallWithData(object target, string method) =>
        Code.Add(Expression.Call(Expression.Constant(target), method, typeArguments: null, DataParameter));

    /// <summary>The named property of the <see cref="StepData"/>, which is the same for all lanes.</summary>
    public LaneValue LoadProperty(string name) => new(DataArray(name));

    public void SaveSlot(StepSlot slot, LaneValue value) =>
        Code.Store(DataArray(nameof(StepData.Control)), FirstLaneOf((int)slot), value.Broadcast(Shape));

    /// <summary>Declares a working vector, whose elements are not yet set.</summary>
    public abstract StateVector NewVector();

    /// <summary>Declares a vector with the values in the named array of the <see cref="StepData"/>.</summary>
    public abstract StateVector LoadVector(string arrayName);

    /// <summary>Declares a vector that will be saved to the named array, without reading what is there.</summary>
    public abstract StateVector NewOutputVector(string arrayName);

    /// <summary>Makes sure that the named array has the values of the vector that was declared for it.</summary>
    public abstract void SaveVector(StateVector vector, string arrayName);

    /// <summary>
    /// Writes the body for every state, as a loop or unrolled. <c>ForEachState(i => next[i] = y[i])</c> generates the
    /// code that copies y to next.
    /// </summary>
    public abstract void ForEachState(Action<IStateIndex> writeBody);

    /// <summary>The largest of these values, none of which may be negative. It is NaN if one of them is.</summary>
    public abstract LaneValue MaxOverStates(Func<IStateIndex, LaneValue> value);

    public abstract LaneValue HoldsForAllStates(Func<IStateIndex, LaneValue> condition);

    /// <summary>Sets the result to f(t, y), the right-hand side of the model's equations.</summary>
    public abstract void EvaluateDerivatives(LaneValue t, StateVector y, StateVector result);

    /// <summary>Sets the result to the partial derivative of f(t, y) with respect to t.</summary>
    public abstract void EvaluateTimeDerivatives(LaneValue t, StateVector y, StateVector result);

    /// <summary>Sets the Newton matrix to I - scale J, where J is the symbolic Jacobian of f at (t, y).</summary>
    public abstract void SetNewtonMatrix(LaneValue t, StateVector y, LaneValue scale);

    /// <summary>Replaces the vector b by the solution x of M x = b, where M is the latest Newton matrix.</summary>
    public abstract void SolveNewtonSystem(StateVector vector);

    /// <summary>
    /// Whether a switch may have changed during a step, judged from points along it, of which the last is its end.
    /// The result is null where the kernel need not test this.
    /// </summary>
    public abstract LaneValue? MayHaveSwitched(params SolutionPoint[] points);

    /// <summary>Whether no element is NaN, about to underflow, or a negative compartment.</summary>
    public LaneValue IsValidState(StateVector y) =>
        HoldsForAllStates(i => (i.AbsUnlessCompartment(y[i]) >= StepData.UnderflowLimit) | LaneValue.Equal(y[i], 0));

    /// <summary>A quicker test than <see cref="IsValidState"/>, which also fails if an element is exactly 0.</summary>
    public LaneValue IsClearOfZero(StateVector y) =>
        HoldsForAllStates(i => i.AbsUnlessCompartment(y[i]) >= StepData.UnderflowLimit);

    protected Expression DataArray(string arrayName) => Expression.Property(DataParameter, arrayName);

    /// <summary>An element's position in an array of the <see cref="StepData"/>, which interleaves lanes.</summary>
    protected Expression FirstLaneOf(int element) => Expression.Constant(element * Shape.Count);
}
