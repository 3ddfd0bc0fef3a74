using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Emits expressions inside a <see cref="LoopNest"/>, where each Ref becomes an element of an array.</summary>
internal sealed class ElementEmitter(CodeBuilder code, RoutineParameters parameters, LoopNest loops)
{
    /// <summary>How far each lane's index lies past the loop's counter, for vectors of up to 8 lanes.</summary>
    private static double[] LaneOffsets => [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>The expression must hold no sum over an index.</summary>
    public LaneValue Emit(Expr expression) =>
        ExprEmitter.Create(code, [expression], computesLets: false, Read).Emit(expression);

    /// <summary>The position of an element in the array that stores its family.</summary>
    public Expression PositionOf(Expr element, FamilyStorage storage)
    {
        if (element.Args.Length == 0)
            return Expression.Constant(storage.Offset);
        if (loops.Ranges.Contains(element))
            return EmitInteger(ArrayLayout.PositionInFamily(element) + storage.Offset);

        // An index can be out of range only where an 'if' or a guard discards what it reads, so any element will do.
        var clamp = new Func<int, int, int, int>(Math.Clamp);
        var position = EmitInteger(ArrayLayout.PositionInFamily(element));
        var lastPosition = Expression.Constant(element.Symbol.Size - 1);
        var clamped = Expression.Call(clamp.Method, position, Expression.Constant(0), lastPosition);
        return Expression.Add(clamped, Expression.Constant(storage.Offset));
    }

    private LaneValue Read(Expr element)
    {
        var symbol = element.Symbol;
        if (symbol == Symbol.Time)
            return new LaneValue(parameters.Time);
        if (symbol.Data is [var constant])
            return constant;
        if (symbol.Kind == SymbolKind.Index)
            return ReadIndex(symbol);

        var storage = parameters.StorageToRead(symbol);
        return LaneValue.Load(storage.Array, PositionOf(element, storage), loops.ShapeOf(element));
    }

    private LaneValue ReadIndex(Symbol index)
    {
        var counter = new LaneValue(Expression.Convert(loops.CounterOf(index), typeof(double)));
        if (index != loops.VectorIndex)
            return counter;
        return counter + LaneValue.Load(Expression.Constant(LaneOffsets), Expression.Constant(0), loops.Shape);
    }

    /// <summary>A position that is linear in the indices is computed in integers, and any other in doubles.</summary>
    private Expression EmitInteger(Expr position) =>
        position switch
        {
            { IsNumber: true, Number.AsInt: int constant } => Expression.Constant(constant),
            _ when IsIndex(position) => loops.CounterOf(position.Symbol),
            { Op: Op.Mul, Args: [var factor], Number.AsInt: int stride } when IsIndex(factor) => Expression.Multiply(
                loops.CounterOf(factor.Symbol),
                Expression.Constant(stride)
            ),
            { Op: Op.Add } when Array.TrueForAll(position.Terms, IsLinearTerm) => EmitIntegerSum(position.Terms),
            _ => EmitRounded(position),
        };

    private Expression EmitIntegerSum(Expr[] terms) =>
        terms.Select(EmitInteger).Aggregate((sum, term) => Expression.Add(sum, term));

    private UnaryExpression EmitRounded(Expr position)
    {
        var rounded = loops.WithoutVectors(() => Emit(Functions.Floor[position + Expr.One / 2]));
        return Expression.Convert(rounded.Scalar, typeof(int));
    }

    /// <summary>Whether the term is a whole number, or a whole multiple of an index.</summary>
    private static bool IsLinearTerm(Expr term)
    {
        var factors = term.Factors;
        bool hasAtMostAnIndex = factors.Length == 0 || (factors.Length == 1 && IsIndex(factors[0]));
        return term.Coefficient.IsInteger && hasAtMostAnIndex;
    }

    private static bool IsIndex(Expr expression) => expression is { Op: Op.Ref, Symbol.Kind: SymbolKind.Index };
}
