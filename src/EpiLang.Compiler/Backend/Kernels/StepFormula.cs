using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes one step of a method for y' = f(t, y), from <see cref="Y"/> to <see cref="Next"/>. A method derives from
/// <see cref="FixedStepFormula"/> or <see cref="AdaptiveStepFormula"/>, and the matching loop is written around it.
/// Its fields declare variables of the kernel, and its methods write statements: see <see cref="CodeBuilder"/>.
/// </summary>
internal abstract class StepFormula(StateSpace space)
{
    public StateSpace Space => space;

    /// <summary>The state at the start of the step.</summary>
    public StateVector Y { get; } = space.LoadVector(nameof(StepData.Y));

    /// <summary>The state at the end of the step.</summary>
    public StateVector Next { get; } = space.NewOutputVector(nameof(StepData.Next));

    protected CodeBuilder Code => space.Code;

    /// <summary>Hands the last step to the driver, after the loop.</summary>
    public virtual void Save(Step step)
    {
        var dense = DenseOutputOf(step);
        SaveCoefficient(nameof(StepData.C2), dense.C2);
        SaveCoefficient(nameof(StepData.C3), dense.C3);
        SaveCoefficient(nameof(StepData.C4), dense.C4);
        space.SaveVector(Y, nameof(StepData.Y));
        space.SaveVector(Next, nameof(StepData.Next));
    }

    /// <summary>The solution inside the step that was just taken. By default it is a straight line.</summary>
    public virtual DenseOutput DenseOutputOf(Step step) => new();

    /// <summary>Hermite's cubic, from the slopes at both ends of the step.</summary>
    protected DenseOutput HermiteCubic(LaneValue h, StateVector startSlope, StateVector endSlope)
    {
        LaneValue Change(IStateIndex i) => Next[i] - Y[i];
        LaneValue Quadratic(IStateIndex i) => h * startSlope[i] - Change(i);
        LaneValue Cubic(IStateIndex i) => Change(i) - h * endSlope[i] - Quadratic(i);

        return new DenseOutput { C2 = Quadratic, C3 = Cubic };
    }

    /// <summary>
    /// The sum of weights[j] * stages[j][i], added to the start if there is one. The stages are added in order, so the
    /// one that is computed last is also needed last.
    /// </summary>
    protected static LaneValue WeightedSum(
        double[] weights,
        StateVector[] stages,
        IStateIndex i,
        LaneValue? start = null
    )
    {
        var sum = start;
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] == 0)
                continue;
            sum = sum is null ? weights[j] * stages[j][i] : LaneValue.FusedMultiplyAdd(weights[j], stages[j][i], sum);
        }
        return sum ?? 0;
    }

    private void SaveCoefficient(string arrayName, Func<IStateIndex, LaneValue> coefficient)
    {
        // The array holds zeros already.
        if (coefficient == DenseOutput.Absent)
            return;

        Code.Scope(() =>
        {
            var vector = space.NewOutputVector(arrayName);
            space.ForEachState(i => vector[i] = coefficient(i));
            space.SaveVector(vector, arrayName);
        });
    }
}

/// <summary>A method without error control, for <see cref="FixedStepLoop"/>.</summary>
internal abstract class FixedStepFormula(StateSpace space) : StepFormula(space)
{
    /// <summary>Computes what depends on the step size alone, before a series of steps of that size.</summary>
    public virtual void PrepareStepSize(LaneValue h) { }

    /// <summary>Sets Next. Returns the lanes in which that failed, or null if the method cannot fail.</summary>
    /// <param name="step">The step to take.</param>
    /// <param name="isActive">The lanes that hold a run. An iteration need not wait for the others.</param>
    public abstract LaneValue? TakeStep(Step step, LaneValue isActive);
}

/// <summary>A method with an error estimate, for <see cref="AdaptiveStepLoop"/>.</summary>
internal abstract class AdaptiveStepFormula(StateSpace space) : StepFormula(space)
{
    /// <summary>The power of the step size to which the error estimate is proportional, from 2 to 8.</summary>
    public abstract int ErrorOrder { get; }

    /// <summary>Computes what the first step needs, before the loop.</summary>
    public virtual void PrepareFirstStep(LaneValue t) { }

    /// <summary>Sets Next. Returns a stage inside the step, at which the loop also looks at the switches.</summary>
    public abstract SolutionPoint TryStep(Step step);

    /// <summary>The estimated error of Next[i].</summary>
    public abstract LaneValue EstimateError(Step step, IStateIndex i);

    /// <summary>Makes the end of this step the start of the next, in the lanes that advance.</summary>
    public virtual void Commit(IStateIndex i, LaneValue advances) => Y[i] = LaneValue.Select(advances, Next[i], Y[i]);
}

/// <summary>A step from t to t + h. Its end may be a stop that t + h would miss by rounding.</summary>
internal sealed record Step(LaneValue T, LaneValue H, LaneValue End)
{
    /// <summary>The time t + c h.</summary>
    public LaneValue TimeAt(double c) => c == 1 ? End : LaneValue.FusedMultiplyAdd(c, H, T);
}

/// <summary>For each state, the coefficients of <see cref="StepData.DenseOutput"/> over one step.</summary>
internal sealed record DenseOutput
{
    /// <summary>A term that the method does not have.</summary>
    public static readonly Func<IStateIndex, LaneValue> Absent = _ => 0;

    public Func<IStateIndex, LaneValue> C2 { get; init; } = Absent;

    public Func<IStateIndex, LaneValue> C3 { get; init; } = Absent;

    public Func<IStateIndex, LaneValue> C4 { get; init; } = Absent;
}
