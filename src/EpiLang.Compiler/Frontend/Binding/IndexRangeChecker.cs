using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Proves that a subscript is a whole number within its dimension, wherever its guard holds.</summary>
internal static class IndexRangeChecker
{
    /// <summary>Bounds the time spent on a subscript that has to be checked case by case.</summary>
    private const int MaxCases = 2_000_000;

    /// <summary>Tries interval arithmetic first, and then every case. Reports the first case out of range.</summary>
    public static bool Check(
        Span span,
        Expr subscript,
        Dimension dimension,
        Expr guard,
        Reporter reporter,
        string? remedy = null
    )
    {
        subscript = new UndefinedComparisons().Expose(subscript);
        var box = new IndexBox(guard);
        bool isNeverUsed = box.RemainingGuard == Expr.False;
        if (box.Contains(subscript, dimension) || isNeverUsed)
            return true;

        Symbol[] indices = [.. subscript.FreeIndices.Union(box.RemainingGuard.FreeIndices)];
        var ranges = Array.ConvertAll(indices, index => NarrowedRange(index, box));
        int caseCount = Dimension.SizeOf(ranges);
        if (caseCount > MaxCases)
        {
            reporter.TooLarge(span, "the number of cases to check for this index", MaxCases);
            return false;
        }

        for (int i = 0; i < caseCount; i++)
        {
            int[] indexValues = Dimension.ValuesAt(ranges, i);
            var folder = new ConstantFolder(index => indexValues[Array.IndexOf(indices, index.Symbol)]);
            double value = folder.Evaluate(subscript);
            if (!IsInRange(value, dimension) && folder.Evaluate(box.RemainingGuard) != 0)
            {
                ReportOutOfRange(span, value, dimension, indices, indexValues, reporter, remedy);
                return false;
            }
        }
        return true;
    }

    /// <summary>Words such as " when a is child", to follow a problem. Without indices there are none.</summary>
    public static string DescribeCase(Symbol[] indices, int[] indexValues)
    {
        var values = indices.Select((index, axis) => $"{index.Name} is {index.Range.LabelOf(indexValues[axis])}");
        return indices.Length == 0 ? "" : $" when {Wording.List(values)}";
    }

    private static Dimension NarrowedRange(Symbol index, IndexBox box)
    {
        var (first, last) = box[index];
        return new Dimension(index.Name, first, count: Math.Max(0, last - first + 1));
    }

    private static bool IsInRange(double value, Dimension dimension) =>
        value >= dimension.First && value <= dimension.Last && double.IsInteger(value);

    private static void ReportOutOfRange(
        Span span,
        double value,
        Dimension dimension,
        Symbol[] indices,
        int[] indexValues,
        Reporter reporter,
        string? remedy
    )
    {
        if (double.IsNaN(value))
        {
            string problem = $"this index has no value{DescribeCase(indices, indexValues)}";
            reporter.BadIndex(span, problem, ConstantBinder.UndefinedRemedy);
            return;
        }

        string found = $"this index is {Wording.Number(value)}";
        string allowed = $"'{dimension.Name}' has the whole numbers {dimension.First} to {dimension.Last}";
        if (indices.Length == 0)
        {
            reporter.BadIndex(span, $"{found}, but {allowed}", "choose one of them");
            return;
        }

        string example = $"[a in {dimension.Name} where a < {dimension.Last}]";
        remedy ??= $"leave that stratum out with 'where' or 'if', as in {example}";
        reporter.BadIndex(span, $"{found}{DescribeCase(indices, indexValues)}, but {allowed}", remedy);
    }
}
