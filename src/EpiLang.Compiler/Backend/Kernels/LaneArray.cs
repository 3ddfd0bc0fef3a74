using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>An array of the generated code in which each element has a number for every lane, side by side.</summary>
internal sealed class LaneArray(StateSpace space, ParameterExpression array)
{
    /// <summary>Getting an element reads the array at each use of the value. Setting one writes a store.</summary>
    public LaneValue this[int element]
    {
        get => LaneValue.Load(array, FirstLaneOf(element), space.Shape);
        set => space.Code.Store(array, FirstLaneOf(element), value.Broadcast(space.Shape));
    }

    /// <summary>Declares a variable for the named array of the <see cref="StepData"/>.</summary>
    public static LaneArray Open(StateSpace space, string arrayName, int elementCount) =>
        Open(space, space.LoadProperty(arrayName).Scalar, elementCount);

    /// <summary>Declares a variable for the array, which must hold this many elements.</summary>
    public static LaneArray Open(StateSpace space, Expression array, int elementCount)
    {
        var variable = space.Code.NewVariable(array);

        // The bounds check on the last number spares all the others.
        int length = elementCount * space.Shape.Count;
        if (length > 0)
            space.Code.NewVariable(Expression.ArrayAccess(variable, Expression.Constant(length - 1)));
        return new LaneArray(space, variable);
    }

    private ConstantExpression FirstLaneOf(int element) => Expression.Constant(element * space.Shape.Count);
}
