using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Lets the subscripts of one element follow the weekday. A subscript must be known at compile time, so w[weekday(t)]
/// becomes sum(i in day, if i == weekday(t) then w[i] else 0), which every later stage understands.
/// </summary>
internal sealed class WeekdaySubscripts(Binder binder, Scope scope)
{
    private static readonly Dimension Week = new(Weekdays.Name, first: 1, Weekdays.Count);

    private readonly OrderedDictionary<Expr, Symbol> indexOfCall = [];

    public static bool OccurIn(Expr subscript) =>
        subscript.Depends != Depends.None && Expr.Subexpressions([subscript], throughLets: true).Exists(IsVaryingCall);

    /// <summary>The subscript with an index in place of each weekday that is not known at compile time.</summary>
    public Expr ReplaceByIndices(Expr subscript, Dimension dimension)
    {
        var days = dimension is { First: 1, Count: Weekdays.Count } ? dimension : Week;
        return new Rewriter(Replace).Rewrite(subscript);

        Expr Replace(Expr part, Rewriter rewriter)
        {
            if (IsVaryingCall(part))
                return IndexFor(part, days).Value;
            return part.Let is { } let ? rewriter.Rewrite(let.At(part.Args)) : rewriter.RewriteChildren(part);
        }
    }

    /// <summary>The element at the values that its weekdays have.</summary>
    public Expr Select(Expr element)
    {
        var isSelected = Expr.And(indexOfCall.Select(pair => Expr.Compare(Op.Equal, pair.Value.Value, pair.Key)));
        return Expr.Sum([.. indexOfCall.Values], Expr.If(isSelected, element, Expr.Zero));
    }

    private static bool IsVaryingCall(Expr part) => Weekdays.IsCall(part) && part.Depends != Depends.None;

    private Symbol IndexFor(Expr call, Dimension days)
    {
        if (!indexOfCall.TryGetValue(call, out var index))
        {
            var withOthers = scope with { Indices = [.. scope.Indices, .. indexOfCall.Values] };
            index = Symbol.Index(binder.Indices.UnusedIndexName(position: 0, days, withOthers), days);
            indexOfCall.Add(call, index);
        }
        return index;
    }
}
