using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Finds where a reference such as I[a + 1] points in an array, for every value of its indices. It works on integers,
/// so that sparse structures can be built without making an expression for each element.
/// </summary>
internal static class Addresses
{
    /// <summary>Stands for an element that the guard leaves out, or whose subscripts are out of range.</summary>
    public const int None = -1;

    private delegate int IndexFunction(int[] indexValues);

    /// <summary>One address for each combination of the indices, with the last index running fastest.</summary>
    /// <param name="indices">The indices to run over.</param>
    /// <param name="guard">The condition on the indices under which the reference applies.</param>
    /// <param name="element">The reference, in terms of the indices.</param>
    /// <param name="offset">Where the family that it reads starts in the array.</param>
    public static int[] Of(Symbol[] indices, Expr guard, Expr element, int offset)
    {
        var guardTest = GuardTest.Create(guard, indices);
        var subscripts = Array.ConvertAll(element.Args, subscript => ToFunction(subscript, indices));
        var dimensions = element.Symbol.Dimensions;

        int[] addresses = new int[Dimension.SizeOf(indices.Select(index => index.Range))];
        int[] indexValues = Array.ConvertAll(indices, index => index.Range.First);
        for (int k = 0; k < addresses.Length; k++)
        {
            int position = guardTest.Admits(indexValues) ? PositionInFamily(dimensions, subscripts, indexValues) : None;
            addresses[k] = position == None ? None : offset + position;
            Advance(indexValues, indices);
        }
        return addresses;
    }

    // Most subscripts are a constant or a shifted index, and those need no walk over an expression.
    private static IndexFunction ToFunction(Expr expression, Symbol[] indices)
    {
        if (AsInteger(expression) is { } constant)
            return _ => constant;

        if (!expression.IsCondition && expression.FreeIndices is [var onlyIndex])
        {
            int axis = Array.IndexOf(indices, onlyIndex);
            if (AsInteger(expression - onlyIndex.Value) is { } shift)
                return indexValues => indexValues[axis] + shift;
        }

        return indexValues => Evaluate(expression, indices, indexValues);
    }

    private static int? AsInteger(Expr expression) => expression.IsNumber ? expression.Number.AsInt : null;

    private static int Evaluate(Expr expression, Symbol[] indices, int[] indexValues)
    {
        var folder = new ConstantFolder(index => indexValues[Array.IndexOf(indices, index.Symbol)]);
        return (int)folder.Evaluate(expression);
    }

    private static int PositionInFamily(
        IReadOnlyList<Dimension> dimensions,
        IndexFunction[] subscripts,
        int[] indexValues
    )
    {
        int position = 0;
        for (int axis = 0; axis < subscripts.Length; axis++)
        {
            var dimension = dimensions[axis];
            int subscript = subscripts[axis](indexValues);
            if (subscript < dimension.First || subscript > dimension.Last)
                return None;

            position = position * dimension.Count + subscript - dimension.First;
        }
        return position;
    }

    /// <summary>Moves to the next combination. An index that passes its end carries into the one before it.</summary>
    private static void Advance(int[] indexValues, Symbol[] indices)
    {
        for (int axis = indexValues.Length - 1; axis >= 0; axis--)
        {
            indexValues[axis]++;
            if (indexValues[axis] <= indices[axis].Range.Last)
                return;

            indexValues[axis] = indices[axis].Range.First;
        }
    }

    /// <summary>A guard, split into a range for each index and whatever those ranges do not express.</summary>
    private sealed class GuardTest(int[] firstValues, int[] lastValues, IndexFunction? remainingGuard)
    {
        public static GuardTest Create(Expr guard, Symbol[] indices)
        {
            var box = new IndexBox(guard);
            int[] firstValues = Array.ConvertAll(indices, index => box[index].First);
            int[] lastValues = Array.ConvertAll(indices, index => box[index].Last);
            var remainingGuard = box.RemainingGuard == Expr.True ? null : ToFunction(box.RemainingGuard, indices);
            return new GuardTest(firstValues, lastValues, remainingGuard);
        }

        public bool Admits(int[] indexValues)
        {
            if (remainingGuard is not null && remainingGuard(indexValues) == 0)
                return false;

            for (int axis = 0; axis < indexValues.Length; axis++)
            {
                if (indexValues[axis] < firstValues[axis] || indexValues[axis] > lastValues[axis])
                    return false;
            }
            return true;
        }
    }
}
