using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>Writes the code by which a kernel fills its <see cref="StepLog"/>.</summary>
internal sealed class StepLogger
{
    private readonly UnrolledSpace space;
    private readonly Expression log;
    private readonly Expression steps;

    /// <summary>The place of the first lane in the next entry.</summary>
    private readonly ParameterExpression place;

    private StepLogger(UnrolledSpace space)
    {
        this.space = space;
        log = Code.NewVariable(space.LoadProperty(nameof(StepData.Log)).Scalar);
        steps = Code.NewVariable(Expression.Property(log, nameof(StepLog.Steps)));
        place = Code.NewVariable(Expression.Constant(0));
    }

    private CodeBuilder Code => space.Code;

    private int PlaceCount => StepLog.Capacity * space.Shape.Count;

    /// <summary>A scalar condition. The kernel must return when it holds.</summary>
    public LaneValue IsFull => new(Expression.Equal(place, Expression.Constant(PlaceCount)));

    /// <summary>Null unless the kernel keeps a log.</summary>
    public static StepLogger? For(StateSpace space) =>
        space is UnrolledSpace { Model.LoggedStates: not null } unrolled ? new StepLogger(unrolled) : null;

    /// <summary>Adds an entry with the step that these lanes are about to commit.</summary>
    public void Add(StepFormula formula, Step step, LaneValue advances)
    {
        Store(nameof(StepData.Control), (int)StepSlot.Time, step.T);
        Store(
            nameof(StepData.Control),
            (int)StepSlot.NextTime,
            LaneValue.Select(advances, step.End, double.NegativeInfinity)
        );

        var dense = formula.DenseOutputOf(step);
        foreach (int state in space.Model.LoggedStates ?? [])
        {
            var i = space.IndexOf(space.Model.System.States[state]);
            Store(nameof(StepData.Y), state, formula.Y[i]);
            Store(nameof(StepData.Next), state, formula.Next[i]);
            Store(nameof(StepData.C2), state, dense.C2(i));
            Store(nameof(StepData.C3), state, dense.C3(i));
            Store(nameof(StepData.C4), state, dense.C4(i));
        }
        Code.Add(Expression.AddAssign(place, Expression.Constant(space.Shape.Count)));
    }

    public void SaveLength() => Code.Add(Expression.Assign(Expression.Property(log, nameof(StepLog.Length)), place));

    private void Store(string arrayName, int element, LaneValue value)
    {
        var index = Expression.Add(place, Expression.Constant(element * PlaceCount));
        Code.Store(Expression.Property(steps, arrayName), index, value.Broadcast(space.Shape));
    }
}
