namespace EpiLang.Compiler.Symbolic.Expressions;

// This part builds conditions and choices. Each method decides at once whatever is constant.
internal sealed partial class Expr
{
    public static Expr If(Expr condition, Expr then, Expr otherwise)
    {
        if (condition == True || then == otherwise)
            return then;
        if (condition == False)
            return otherwise;
        return Intern(Op.If, [condition, then, otherwise]);
    }

    /// <summary>The value is 1 where the condition holds, and 0 elsewhere.</summary>
    public static Expr Indicator(Expr condition) => If(condition, One, Zero);

    public static Expr Compare(Op op, Expr left, Expr right)
    {
        if (!left.IsNumber || !right.IsNumber)
            return Intern(op, [left, right]);

        int signOfDifference = left.Number.CompareTo(right.Number);
        return ComparisonHolds(op, signOfDifference, 0) ? True : False;
    }

    public static bool ComparisonHolds(Op comparison, double left, double right) =>
        comparison switch
        {
            Op.Less => left < right,
            Op.LessEqual => left <= right,
            Op.Greater => left > right,
            Op.GreaterEqual => left >= right,
            Op.Equal => left == right,
            _ => left != right,
        };

    public static Expr Not(Expr condition)
    {
        if (condition == True)
            return False;
        if (condition == False)
            return True;
        return condition.Op == Op.Not ? condition.Args[0] : Intern(Op.Not, [condition]);
    }

    public static Expr And(params IEnumerable<Expr> conditions) => Join(Op.And, conditions, decisive: False);

    public static Expr Or(params IEnumerable<Expr> conditions) => Join(Op.Or, conditions, decisive: True);

    /// <summary>A flat And or Or without repeats. One part that is the decisive constant settles the whole.</summary>
    private static Expr Join(Op op, IEnumerable<Expr> conditions, Expr decisive)
    {
        var flattened = conditions.SelectMany(condition => condition.Op == op ? condition.Args : [condition]);
        Expr[] parts = [.. flattened.Distinct()];
        if (Array.IndexOf(parts, decisive) >= 0)
            return decisive;
        return parts.Length == 1 ? parts[0] : Intern(op, parts);
    }
}
