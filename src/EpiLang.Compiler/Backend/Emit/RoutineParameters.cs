using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>The parameters of a generated routine, and which of its arrays holds each family.</summary>
/// <param name="memory">The layout of the state and of the values.</param>
/// <param name="lets">The layout of the scratch array.</param>
/// <param name="results">The layout of the result array.</param>
internal sealed class RoutineParameters(MemoryLayout memory, ArrayLayout lets, ArrayLayout results)
{
    public ParameterExpression Time { get; } = Expression.Parameter(typeof(double), "t");

    public ParameterExpression Y { get; } = Expression.Parameter(typeof(double[]), "y");

    public ParameterExpression Values { get; } = Expression.Parameter(typeof(double[]), "values");

    public ParameterExpression Scratch { get; } = Expression.Parameter(typeof(double[]), "scratch");

    public ParameterExpression Result { get; } = Expression.Parameter(typeof(double[]), "result");

    public FamilyStorage StorageToRead(Symbol family)
    {
        if (family.Data is { } data)
            return new FamilyStorage(Expression.Constant(data), Offset: 0);
        if (family.Definition is not null)
            return new FamilyStorage(Scratch, lets[family]);
        if (family.IsState)
            return new FamilyStorage(Y, memory.States[family]);
        return new FamilyStorage(Values, memory.Values[family]);
    }

    /// <summary>A family that is among the results is written there, and any other is changed in place.</summary>
    public FamilyStorage StorageToWrite(Symbol family) =>
        results.Contains(family) ? new FamilyStorage(Result, results[family]) : StorageToRead(family);
}

/// <summary>The array that holds a family, and the position of the family's first element in it.</summary>
internal sealed record FamilyStorage(Expression Array, int Offset);
