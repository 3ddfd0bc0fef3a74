using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds a list of values, one for each stratum, with a nested list for each further dimension.</summary>
internal sealed class ListBinder(Binder binder)
{
    public Expr Bind(ListNode list, Scope scope)
    {
        var items = new List<Expr>();
        bool hasRightShape = TryBindItems(list, axis: 0, scope, items);
        if (!hasRightShape || items.Exists(item => item.DependsOn(Depends.Invalid)))
            return Binder.Invalid;

        if (!items.TrueForAll(item => item.IsNumber))
            return ChooseByIndices(items, scope.TargetIndices);

        var numbers = new double[items.Count];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = items[i].Number.ToDouble();
        return CreateLookup(binder.TextOf(list), numbers, scope);
    }

    /// <summary>Stores one number for each stratum of the scope's target, and reads it at the current one.</summary>
    public static Expr CreateLookup(string name, double[] values, Scope scope)
    {
        var table = new Symbol(name, SymbolKind.Data, scope.TargetShape) { Data = values };
        return table.At(scope.TargetIndices);
    }

    /// <summary>Adds the items with the last index running fastest, and stops at the first of a wrong shape.</summary>
    private bool TryBindItems(Node node, int axis, Scope scope, List<Expr> items)
    {
        if (axis == scope.TargetIndices.Length && node is not ListNode)
        {
            items.Add(binder.Expressions.BindNumber(node, scope));
            return true;
        }

        if (node is not ListNode list || !FitsAxis(list, axis, scope.TargetIndices))
        {
            binder.Reporter.WrongShape(
                node.Span,
                $"{DescribeGivenShape(node)} values",
                DescribeNeededShape(scope.TargetShape)
            );
            return false;
        }

        foreach (var item in list.Items)
        {
            if (!TryBindItems(item, axis + 1, scope, items))
                return false;
        }
        return true;
    }

    private static bool FitsAxis(ListNode list, int axis, Symbol[] indices)
    {
        if (axis >= indices.Length || list.Items.Length != indices[axis].Range.Count)
            return false;

        bool isLastAxis = axis == indices.Length - 1;
        return isLastAxis || list.Items[0] is ListNode;
    }

    private static string DescribeGivenShape(Node node) =>
        node switch
        {
            ListNode { Items: [ListNode firstRow, ..] } list => $"{list.Items.Length} x {DescribeGivenShape(firstRow)}",
            ListNode list => $"{list.Items.Length}",
            _ => "1",
        };

    private static string DescribeNeededShape(Dimension[] shape)
    {
        if (shape.Length == 0)
            return "a single value is needed";

        string names = string.Join(", ", shape.Select(dimension => dimension.Name));
        string counts = string.Join(" x ", shape.Select(dimension => dimension.Count));
        return $"[{names}] needs {counts}";
    }

    /// <summary>
    /// Items that are not plain numbers cannot be stored, so a tree of tests on the indices picks one.
    /// </summary>
    public static Expr ChooseByIndices(List<Expr> items, Symbol[] indices, int axis = 0, int offset = 0)
    {
        if (axis == indices.Length)
            return items[offset];

        var index = indices[axis];
        var dimension = index.Range;
        Expr ItemAt(int k) => ChooseByIndices(items, indices, axis + 1, offset * dimension.Count + k);
        Expr IsBefore(int k) => Expr.Compare(Op.Less, index.Value, dimension.First + k);
        return Piecewise.Choose(0, dimension.Count - 1, ItemAt, IsBefore);
    }
}
