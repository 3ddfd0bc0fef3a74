using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Writes the nested loops of one statement, and knows which of them surround the code that is being written.
/// One loop at a time may be vectorised. Its lanes are then consecutive values of its index, rather than runs.
/// </summary>
internal sealed class LoopNest(CodeBuilder code, IndexBox ranges, bool usesVectors)
{
    private readonly Dictionary<Symbol, Expression> counters = [];

    public IndexBox Ranges => ranges;

    /// <summary>The index of the vectorised loop around the current code. It is null in scalar code.</summary>
    public Symbol? VectorIndex { get; private set; }

    public LaneShape Shape { get; private set; } = LaneShape.Scalar;

    /// <summary>Whether a loop that is written here may still be vectorised.</summary>
    public bool AreVectorsAvailable => usesVectors && VectorIndex is null;

    /// <summary>The integer that holds the index. In a vectorised loop it is that of the first lane.</summary>
    public Expression CounterOf(Symbol index) => counters[index];

    public bool DiffersByLane(Expr element) => VectorIndex is not null && element.HasFreeIndex(VectorIndex);

    /// <summary>The lanes in which the element is loaded and stored.</summary>
    public LaneShape ShapeOf(Expr element) => DiffersByLane(element) ? Shape : LaneShape.Scalar;

    /// <summary>Whether consecutive values of the index address consecutive elements, all of them in range.</summary>
    public bool IsContiguous(Expr element, Symbol index)
    {
        var rest = ArrayLayout.PositionInFamily(element) - index.Value;
        return !rest.HasFreeIndex(index) && ranges.Contains(element);
    }

    /// <summary>Whether all that the value reads is contiguous along the index, or independent of it.</summary>
    public bool ReadsContiguously(Expr value, Symbol index)
    {
        foreach (var part in Expr.Subexpressions([value], throughLets: false))
        {
            bool isIndexedElement = part.Op == Op.Ref && part.Symbol != index && part.HasFreeIndex(index);
            if (isIndexedElement && !IsContiguous(part, index))
                return false;
        }
        return true;
    }

    /// <summary>
    /// Writes a loop for each index, the first outermost. If the innermost is vectorised, the body is written twice:
    /// for the whole vectors, and for the elements that remain.
    /// </summary>
    public void Write(Symbol[] indices, Func<Symbol, bool> canVectorise, Action writeBody)
    {
        if (indices is not [var index, .. var innerIndices])
        {
            code.Scope(writeBody);
            return;
        }

        var (first, last) = ranges[index];
        int count = last - first + 1;
        bool isVectorised = AreVectorsAvailable && innerIndices.Length == 0 && canVectorise(index);
        int width = isVectorised ? WidestVectorWithin(count) : 1;
        int firstRemaining = first + count / width * width;

        void WriteInnerLoops() => Write(innerIndices, canVectorise, writeBody);
        WriteLoop(index, first, end: firstRemaining, width, WriteInnerLoops);
        WriteLoop(index, firstRemaining, end: last + 1, width: 1, WriteInnerLoops);
    }

    /// <summary>Instead of looping, sets the indices to those of the element at this position.</summary>
    public void SetIndicesAt(Symbol[] indices, Expression position)
    {
        for (int axis = indices.Length - 1; axis >= 0; axis--)
        {
            var range = indices[axis].Range;
            var count = Expression.Constant(range.Count);
            var offset = axis == 0 ? position : Expression.Modulo(position, count);
            counters[indices[axis]] = code.NewVariable(Expression.Add(offset, Expression.Constant(range.First)));
            position = Expression.Divide(position, count);
        }
    }

    /// <summary>Emits a scalar, even inside a vectorised loop.</summary>
    public LaneValue WithoutVectors(Func<LaneValue> emit)
    {
        var outerIndex = VectorIndex;
        var outerShape = Shape;
        EndVectors();

        var value = emit();

        VectorIndex = outerIndex;
        Shape = outerShape;
        return value;
    }

    private static int WidestVectorWithin(int count)
    {
        int width = LaneShape.WidestVector;
        while (width > 1 && width > count)
            width /= 2;
        return width;
    }

    private void WriteLoop(Symbol index, int first, int end, int width, Action writeBody)
    {
        code.For(first, Expression.Constant(end), step: width, counter =>
        {
            counters[index] = counter;
            if (width == 1)
            {
                writeBody();
                return;
            }

            VectorIndex = index;
            Shape = new LaneShape(width, Vectors: 1);
            writeBody();
            EndVectors();
        });
    }

    private void EndVectors()
    {
        VectorIndex = null;
        Shape = LaneShape.Scalar;
    }
}
