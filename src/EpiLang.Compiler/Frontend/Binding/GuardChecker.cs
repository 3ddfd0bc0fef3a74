using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Proves that a 'where' which picks strata compares no NaN. It is settled at compile time, so no run would notice.
/// </summary>
internal static class GuardChecker
{
    /// <summary>Reports the first stratum for which the guard is neither true nor false.</summary>
    public static bool Check(Span span, Expr guard, Reporter reporter)
    {
        var check = new UndefinedComparisons().CheckOf(Scope.CompileTimePart(guard));
        if (check.IsZero)
            return true;

        var indices = check.FreeIndices;
        var ranges = Array.ConvertAll(indices, index => index.Range);
        int caseCount = Dimension.SizeOf(ranges);
        for (int i = 0; i < caseCount; i++)
        {
            int[] indexValues = Dimension.ValuesAt(ranges, i);
            var folder = new ConstantFolder(index => indexValues[Array.IndexOf(indices, index.Symbol)]);
            if (!double.IsNaN(folder.Evaluate(check)))
                continue;

            string failingCase = IndexRangeChecker.DescribeCase(indices, indexValues);
            string problem = $"this 'where' compares something that is not a number{failingCase}";
            reporter.BadIndex(span, problem, ConstantBinder.UndefinedRemedy);
            return false;
        }
        return true;
    }
}
