using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>
/// The function weekday(x), which is 1 on a Monday and 7 on a Sunday. Its values depend on the day of the week at time
/// 0, so there is one function for each such day.
/// </summary>
internal static class Weekdays
{
    public const string Name = "weekday";
    public const int Count = 7;

    private static readonly Function[] ByDaysSinceMonday = [.. Enumerable.Range(0, Count).Select(Create)];

    /// <summary>The function for a model in which time 0 is the start of this date.</summary>
    public static Function From(DateOnly origin)
    {
        int daysSinceMonday = (origin.DayOfWeek - DayOfWeek.Monday + Count) % Count;
        return ByDaysSinceMonday[daysSinceMonday];
    }

    public static bool IsCall(Expr expression) => expression.FunctionOrNull?.Name == Name;

    private static Function Create(int daysSinceMonday) =>
        new(Name) { Expansion = x => DayOfWeekOf(Floor[x[0]] + daysSinceMonday), MathMLName = null };

    /// <summary>Whole weeks are counted at noon, where the rounding of a seventh cannot change the count.</summary>
    private static Expr DayOfWeekOf(Expr daysSinceMonday)
    {
        var weeks = Floor[(daysSinceMonday + Expr.One / 2) / Count];
        return daysSinceMonday - Count * weeks + 1;
    }
}
