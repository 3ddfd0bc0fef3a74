using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>Lists where a family of references points, to build sparse structures without writing the family out.</summary>
internal static class Addresses
{
    /// <summary>For each combination of the indices, the element's place in the layout; -1 outside the guard or the range.</summary>
    public static int[] Of(Symbol[] indices, Expr guard, Expr element, int offset)
    {
        var box = new IndexBox(guard);
        var (first, last) = (
            Array.ConvertAll(indices, index => box[index].First),
            Array.ConvertAll(indices, index => box[index].Last)
        );
        var axes = Array.ConvertAll(element.Args, index => Evaluator(index, indices));
        var admits = box.RemainingGuard == Expr.True ? null : Evaluator(box.RemainingGuard, indices);
        var addresses = new int[Dimension.SizeOf(indices.Select(index => index.Range))];
        int[] values = Array.ConvertAll(indices, index => index.Range.First);
        for (int k = 0; k < addresses.Length; k++)
        {
            bool inside = admits is null || admits(values) != 0;
            for (int i = 0; i < values.Length; i++)
                inside &= values[i] >= first[i] && values[i] <= last[i];
            int position = 0;
            for (int axis = 0; inside && axis < axes.Length; axis++)
            {
                var dimension = element.Symbol.Dimensions[axis];
                int value = axes[axis](values);
                inside = value >= dimension.First && value <= dimension.Last;
                position = position * dimension.Count + value - dimension.First;
            }
            addresses[k] = inside ? offset + position : -1;
            for (int i = values.Length - 1; i >= 0 && ++values[i] > indices[i].Range.Last; i--)
                values[i] = indices[i].Range.First;
        }
        return addresses;
    }

    private static Func<int[], int> Evaluator(Expr e, Symbol[] indices)
    {
        if (e is { IsNumber: true, Number.AsInt: { } constant })
            return _ => constant;
        if (
            !e.IsCondition
            && e.FreeIndices is [var only]
            && e - only.Value is { IsNumber: true, Number.AsInt: { } shift }
            && Array.IndexOf(indices, only) is var at
        )
            return values => values[at] + shift;
        return values => (int)new ConstantFolder(index => values[Array.IndexOf(indices, index.Symbol)]).Evaluate(e);
    }
}
