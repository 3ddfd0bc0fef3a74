using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>A vector of the generated code with an element for each state, such as y or a slope.</summary>
internal sealed class StateVector
{
    /// <summary>The array that holds the vector in an <see cref="ArraySpace"/>.</summary>
    public Expression? Array { get; init; }

    /// <summary>The variables that hold the vector in an <see cref="UnrolledSpace"/>.</summary>
    public LaneValue[] Variables { get; init; } = [];

    /// <summary>Setting an element writes an assignment into the generated code.</summary>
    public LaneValue this[IStateIndex i]
    {
        get => i.Read(this);
        set => i.Write(this, value);
    }
}

/// <summary>The i of <c>y[i]</c> inside <see cref="StateSpace.ForEachState"/>.</summary>
internal interface IStateIndex
{
    LaneValue Read(StateVector vector);

    void Write(StateVector vector, LaneValue value);

    /// <summary>Drops the sign unless this is a compartment, so that only a negative compartment is below 0.</summary>
    LaneValue AbsUnlessCompartment(LaneValue value);
}

/// <summary>A time and the state at that time, such as a stage of a step.</summary>
internal sealed record SolutionPoint(LaneValue Time, StateVector State);
