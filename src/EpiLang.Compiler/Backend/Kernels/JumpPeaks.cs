using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes the code by which the kernel of a jump process keeps the peaks itself.
/// The state is constant between jumps, so there is nothing to search for.
/// </summary>
internal static class JumpPeaks
{
    /// <summary>
    /// Whether a column is made of counts by adding and multiplying, and so is exact. The kernel and the recorder could
    /// round any other differently, and one of them would take a tie for a new peak.
    /// </summary>
    public static bool CanKeep(Expr column)
    {
        if (column.Let is { } let)
            return CanKeep(let.Body);
        if (column.IsStateRef)
            return true;

        bool isWholeArithmetic = (column.IsNumber || column.Op is Op.Add or Op.Mul) && column.Number.IsInteger;
        return isWholeArithmetic && Array.TrueForAll(column.Args, CanKeep);
    }

    /// <summary>Call it with each state that is committed. It writes nothing unless the kernel watches peaks.</summary>
    public static void Keep(UnrolledSpace space, SolutionPoint point)
    {
        var columns = space.Model.PeakColumns;
        if (columns.Length == 0)
            return;

        space.Code.Scope(() =>
        {
            var values = space.Evaluate(columns, point.Time, point.State);
            for (int k = 0; k < values.Length; k++)
            {
                var isHigher = space.Code.NewVariable(values[k] > space.LoadElement(nameof(StepData.Peaks), k));
                Replace(space, nameof(StepData.Peaks), k, isHigher, values[k]);
                Replace(space, nameof(StepData.PeakTimes), k, isHigher, point.Time);
            }
        });
    }

    private static void Replace(UnrolledSpace space, string arrayName, int column, LaneValue where, LaneValue value) =>
        space.SaveElement(arrayName, column, LaneValue.Select(where, value, space.LoadElement(arrayName, column)));
}
