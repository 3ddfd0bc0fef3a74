using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>Writes one step of a method, from Y to Next. <see cref="StepLoops"/> writes the loop around it.</summary>
internal abstract class StepFormula(StateSpace space)
{
    public StateSpace Space => space;

    public StateVector Y { get; } = space.Open(nameof(StepData.Y));

    public StateVector Next { get; } = space.Open(nameof(StepData.Next), read: false);

    /// <summary>A stage inside the step, if the method has one.</summary>
    public (LaneValue Time, StateVector State)? Inner { get; protected set; }

    /// <summary>The power of the step to which an adaptive method's error estimate is proportional.</summary>
    public virtual int ErrorOrder => 0;

    protected CodeBuilder Code => space.Code;

    /// <summary>Before the loop.</summary>
    public virtual void Enter(LaneValue t) { }

    /// <summary>Before a run of fixed steps of this length.</summary>
    public virtual void Prepare(LaneValue h) { }

    /// <summary>Returns where the step could not be taken, or null if it always can.</summary>
    public abstract LaneValue? Attempt(LaneValue t, LaneValue h, LaneValue end, LaneValue active);

    /// <summary>An adaptive method's error estimate.</summary>
    public virtual LaneValue Error(IElement e) => 0;

    /// <summary>Makes Next the present state where the condition holds, or everywhere.</summary>
    public virtual void Commit(IElement e, LaneValue? where) =>
        e[Y] = where is null ? e[Next] : LaneValue.Select(where, e[Next], e[Y]);

    /// <summary>After the loop: saves the last step's polynomial, which without this is a straight line.</summary>
    public virtual void Leave(LaneValue t, LaneValue h, LaneValue end) { }

    /// <summary>Hermite's cubic, from the slopes at both ends, and a quartic term if the method has one.</summary>
    protected void SaveCubic(
        LaneValue h,
        StateVector first,
        StateVector last,
        params Func<IElement, LaneValue>[] quartic
    )
    {
        LaneValue Quadratic(IElement e) => h * e[first] - (e[Next] - e[Y]);
        SavePolynomial([Quadratic, e => e[Next] - e[Y] - h * e[last] - Quadratic(e), .. quartic]);
    }

    protected void SavePolynomial(params Func<IElement, LaneValue>[] coefficients)
    {
        string[] properties = [nameof(StepData.C2), nameof(StepData.C3), nameof(StepData.C4)];
        for (int c = 0; c < coefficients.Length; c++)
        {
            Code.Scope(() =>
            {
                var vector = space.Open(properties[c], read: false);
                space.Each(e => e[vector] = coefficients[c](e));
                space.Save(vector, properties[c]);
            });
        }
    }
}
