using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// The space for a small model, with a run in each lane. Each element of a vector is a variable, and the model's
/// expressions are written into the kernel wherever the method evaluates them.
/// </summary>
internal sealed class UnrolledSpace(KernelModel model, LaneShape shape) : StateSpace(shape)
{
    /// <summary>
    /// Past this many SIMD vectors of constants, they are read from their array at each use. The registers cannot hold
    /// them, so variables would only be copied to the stack at each entry to the kernel.
    /// </summary>
    private const int MaxConstantVariables = 48;

    /// <summary>A margin under this multiple of its own movement may have dipped below 0 and come back.</summary>
    private const double SafeMarginPerMovement = 3;

    private readonly Dictionary<Expr, LaneValue> constants = [];
    private UnrolledLU? newtonMatrix;

    public KernelModel Model => model;

    private int StateCount => model.IsCompartment.Length;

    /// <summary>Makes the model's constants available. This must be the first thing in a kernel.</summary>
    public void LoadConstants()
    {
        var slots = model.ConstantSlots;
        var array = Code.NewVariable(DataArray(nameof(StepData.Constants)));
        if (slots.Count == 0)
            return;

        // The bounds check on the last element spares all the others.
        var lastPosition = Expression.Constant(slots.Count * Shape.Count - 1);
        Code.NewVariable(Expression.ArrayAccess(array, lastPosition));

        bool fitInVariables = slots.Count * Shape.Vectors <= MaxConstantVariables;
        for (int k = 0; k < slots.Count; k++)
        {
            var value = LaneValue.Load(array, FirstLaneOf(k), Shape);
            constants[slots[k]] = fitInVariables ? Code.NewVariable(value) : value;
        }
    }

    public override StateVector NewVector() => new() { Variables = DeclareVariables(StateCount) };

    public override StateVector LoadVector(string arrayName)
    {
        var vector = NewVector();
        for (int i = 0; i < StateCount; i++)
            Code.Assign(vector.Variables[i], LaneValue.Load(DataArray(arrayName), FirstLaneOf(i), Shape));
        return vector;
    }

    public override StateVector NewOutputVector(string arrayName) => NewVector();

    public override void SaveVector(StateVector vector, string arrayName)
    {
        for (int i = 0; i < StateCount; i++)
            Code.Store(DataArray(arrayName), FirstLaneOf(i), vector.Variables[i]);
    }

    public override void ForEachState(Action<IStateIndex> writeBody)
    {
        for (int i = 0; i < StateCount; i++)
            Code.Scope(() => writeBody(new StateIndex(this, i)));
    }

    public override LaneValue MaxOverStates(Func<IStateIndex, LaneValue> value) =>
        NewLaneVariable(Reduce(value, LaneValue.Max, ifNoStates: 0));

    public override LaneValue HoldsForAllStates(Func<IStateIndex, LaneValue> condition) =>
        Reduce(condition, (a, b) => a & b, ifNoStates: LaneValue.True);

    public override void EvaluateDerivatives(LaneValue t, StateVector y, StateVector result) =>
        EvaluateInto(result.Variables, model.Derivatives, t, y);

    public override void EvaluateTimeDerivatives(LaneValue t, StateVector y, StateVector result) =>
        EvaluateInto(result.Variables, model.TimeDerivatives, t, y);

    public override void SetNewtonMatrix(LaneValue t, StateVector y, LaneValue scale) =>
        newtonMatrix = UnrolledLU.FactorNewtonMatrix(Code, EvaluateJacobian(t, y), scale);

    public override void SolveNewtonSystem(StateVector vector)
    {
        if (newtonMatrix is null)
            throw new InvalidOperationException("The Newton matrix must be set before it is used.");
        newtonMatrix.Solve(vector.Variables);
    }

    public override LaneValue? MayHaveSwitched(params SolutionPoint[] points)
    {
        if (model.ModeMismatches.Length == 0)
            return null;

        var mayHaveSwitched = NewLaneVariable(LaneValue.False);
        Code.Scope(() =>
        {
            var end = points[^1];
            foreach (var mismatch in Evaluate(model.ModeMismatches, end.Time, end.State))
                Code.Assign(mayHaveSwitched, mayHaveSwitched | (mismatch > 0));
            if (points.Length > 1)
                FlagNarrowMargins(points, mayHaveSwitched);
        });
        return mayHaveSwitched;
    }

    /// <summary>The index of an element of the state, such as I[2].</summary>
    public IStateIndex IndexOf(Expr state) => new StateIndex(this, Array.IndexOf(model.System.States, state));

    /// <summary>Computes expressions of the model at (t, y), each into a new variable.</summary>
    public LaneValue[] Evaluate(Expr[] expressions, LaneValue t, StateVector y)
    {
        var results = DeclareVariables(expressions.Length);
        EvaluateInto(results, expressions, t, y);
        return results;
    }

    private void EvaluateInto(LaneValue[] results, Expr[] expressions, LaneValue t, StateVector y)
    {
        Code.Scope(() =>
        {
            var emitter = ExprEmitter.Create(Code, expressions, computesLets: true, element => Read(element, t, y));
            for (int i = 0; i < expressions.Length; i++)
                Code.Assign(results[i], emitter.Emit(expressions[i]));
        });
    }

    private LaneValue Read(Expr element, LaneValue t, StateVector y)
    {
        if (element.Symbol == Symbol.Time)
            return t;
        if (element.IsStateRef)
            return y.Variables[Array.IndexOf(model.System.States, element)];
        return constants[element];
    }

    /// <summary>Returns a variable for each entry, row by row, and null where the entry is always 0.</summary>
    private LaneValue?[][] EvaluateJacobian(LaneValue t, StateVector y)
    {
        var nonZeroEntries = model.Jacobian.SelectMany(row => row).Where(entry => !entry.IsZero).ToArray();
        var values = new Queue<LaneValue>(Evaluate(nonZeroEntries, t, y));

        LaneValue? NextValueUnlessZero(Expr entry) => entry.IsZero ? null : values.Dequeue();
        return Array.ConvertAll(model.Jacobian, row => Array.ConvertAll(row, NextValueUnlessZero));
    }

    /// <summary>Sets the flag if a switch ends the step near its threshold, relative to how far it has moved.</summary>
    private void FlagNarrowMargins(SolutionPoint[] points, LaneValue flag)
    {
        var marginsAtPoint = Array.ConvertAll(points, point => Evaluate(model.SwitchMargins, point.Time, point.State));
        for (int k = 0; k < model.SwitchMargins.Length; k++)
        {
            var margins = Array.ConvertAll(marginsAtPoint, allMargins => allMargins[k]);
            var movement = LaneValue.Abs(margins[1] - margins[0]);
            for (int point = 2; point < margins.Length; point++)
                movement += LaneValue.Abs(margins[point] - margins[point - 1]);

            var isNarrow = margins[^1] < SafeMarginPerMovement * movement;
            Code.Assign(flag, flag | isNarrow);
        }
    }

    private LaneValue[] DeclareVariables(int count)
    {
        var variables = new LaneValue[count];
        for (int i = 0; i < count; i++)
            variables[i] = Code.NewUnassignedVariable(Shape);
        return variables;
    }

    /// <summary>Combines a value of each state as a balanced tree, which has a logarithmic depth.</summary>
    private LaneValue Reduce(
        Func<IStateIndex, LaneValue> value,
        Func<LaneValue, LaneValue, LaneValue> combine,
        LaneValue ifNoStates
    )
    {
        return StateCount == 0 ? NewLaneVariable(ifNoStates) : ReduceRange(first: 0, StateCount);

        LaneValue ReduceRange(int first, int count)
        {
            if (count == 1)
                return value(new StateIndex(this, first));
            int half = count / 2;
            return combine(ReduceRange(first, half), ReduceRange(first + half, count - half));
        }
    }

    /// <summary>One state, whose position is known when the kernel is written.</summary>
    private sealed class StateIndex(UnrolledSpace space, int position) : IStateIndex
    {
        public LaneValue Read(StateVector vector) => vector.Variables[position];

        public void Write(StateVector vector, LaneValue value) => space.Code.Assign(vector.Variables[position], value);

        public LaneValue AbsUnlessCompartment(LaneValue value) =>
            space.Model.IsCompartment[position] ? value : LaneValue.Abs(value);
    }
}
