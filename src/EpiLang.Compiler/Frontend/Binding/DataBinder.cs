using System.Globalization;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Values for many strata at once: dimensions, lists, and tables that 'read' takes from files.</summary>
internal sealed class DataBinder(Binder binder)
{
    public Dictionary<string, string> Files { get; } = [];

    private Reporter Reporter => binder.Reporter;

    public Dimension? Dimension(DimensionDeclaration declaration)
    {
        string name = declaration.Target.Name;
        if (declaration.Last is { } last)
            return Numbered(name, declaration.First, last);
        string[]? labels = declaration.First switch
        {
            ListNode list => Labels(list),
            CallNode { Function.Name: "read" } read => FromFile(read, needsColumn: true, (file, column) =>
                new StrataTables(file, Reporter.Add).Labels(column ?? "")
            ),
            _ => Bad(
                declaration.First,
                "a dimension is a list of labels, a range or a column of a file",
                "write [child, adult], 1..10 or read(\"population.csv\", \"age\")"
            ),
        };
        if (labels is null)
            return null;
        // Consecutive whole numbers are indexed by value, so that I[0] is the stratum labelled 0.
        bool counts =
            int.TryParse(labels[0], CultureInfo.InvariantCulture, out int first)
            && labels
                .Select((label, i) => label == (first + (long)i).ToString(CultureInfo.InvariantCulture))
                .All(same => same);
        return counts ? new Dimension(name, first, labels.Length) : new Dimension(name, 1, labels.Length, labels);
    }

    public Expr List(ListNode list, Scope scope)
    {
        var items = new List<Expr>();
        if (!Flatten(list, 0, scope, items) || items.Exists(item => item.DependsOn(Depends.Invalid)))
            return Binder.Invalid;
        if (items.TrueForAll(item => item.IsNumber))
            return Stored(list, [.. items.Select(item => item.Number.ToDouble())], scope);

        Expr Pick(int axis, int offset) =>
            scope.Shape.ElementAtOrDefault(axis) is { } index
                ? Piecewise.Choose(
                    0,
                    index.Range.Count - 1,
                    k => Pick(axis + 1, offset * index.Range.Count + k),
                    k => Expr.Compare(Op.Less, index.Value, index.Range.First + k)
                )
                : items[offset];
        return Pick(0, 0);
    }

    public Expr Read(CallNode read, Scope scope)
    {
        var dimensions = Array.ConvertAll(scope.Shape, index => index.Range);
        double[]? values = FromFile(read, needsColumn: dimensions.Length is 0 or > 2, (file, column) =>
            column is null
                ? new StrataTables(file, Reporter.Add).Matrix(dimensions)
                : new StrataTables(file, Reporter.Add).Column(column, dimensions)
        );
        return values is null ? Binder.Invalid : Stored(read, values, scope);
    }

    /// <summary>Keys and values in turn, from a file's time column and a named one. Rows without a value are left out.</summary>
    public Expr[]? Points(CallNode read) => FromFile(read, needsColumn: true, (file, name) =>
        {
            var table = HeaderedTable.Of(file, [name ?? ""]);
            int column = table.Require(name ?? "");
            table = table.WhereRows(row => !TableRow.IsMissing(row[column]));
            if (table.Rows.Count == 0)
                throw file.Error(table.Header.Line, $"column '{name}' holds no value", "choose another column");
            double[] times = table.Times(
                table.FindTimeColumn(binder.Origin is not null, "name the column of times 'time' or 'date'"),
                binder.Origin,
                null,
                "write the dates as 2020-03-01"
            );
            var points = times.Zip(table.Numbers(column), table.Rows).OrderBy(point => point.First).ToList();
            for (int k = 1; k < points.Count; k++)
            {
                if (points[k].First == points[k - 1].First)
                    throw file.Error(
                        points[k].Third.Line,
                        $"this row has the same time as line {points[k - 1].Third.Line}",
                        "keep one row for each time"
                    );
            }
            return points
                .SelectMany(point => new Expr[] { Rational.From(point.First), Rational.From(point.Second) })
                .ToArray();
        });

    private Expr Stored(Node node, double[] values, Scope scope) =>
        new Symbol(binder.TextOf(node), SymbolKind.Data, Array.ConvertAll(scope.Shape, index => index.Range))
        {
            Data = values,
        }.At(scope.Shape);

    private string[]? Bad(Node node, string problem, string remedy)
    {
        Reporter.BadDimension(node.Span, problem, remedy);
        return null;
    }

    private Dimension? Numbered(string name, Node firstNode, Node lastNode)
    {
        if (
            (binder.Constants.Number(firstNode, "a dimension"), binder.Constants.Number(lastNode, "a dimension"))
            is not
            ({ } first, { } last)
        )
            return null;
        var span = firstNode.Span.Through(lastNode.Span);
        if (!double.IsInteger(first) || !double.IsInteger(last) || last < first)
            Reporter.BadDimension(
                span,
                $"'{name}' would run from {Wording.Number(first)} to {Wording.Number(last)}",
                "give two whole numbers, the smaller first"
            );
        else if (last - first >= Limits.States || Math.Abs(first) > Limits.Values)
            Reporter.TooLarge(span, $"the size of '{name}'", Limits.States);
        else
            return new Dimension(name, (int)first, (int)(last - first) + 1);
        return null;
    }

    private string[]? Labels(ListNode list)
    {
        var labels = new List<string>();
        var seen = new HashSet<string>();
        foreach (var item in list.Items)
        {
            string? label = item switch
            {
                NameNode { Subscripts: null } name => name.Name,
                TextNode text => text.Text,
                NumberNode number => number.Digits,
                _ => null,
            };
            if (string.IsNullOrEmpty(label))
                return Bad(item, "a label is a name or a text in quotes", $"write \"{binder.TextOf(item)}\"");
            if (!seen.Add(label))
                return Bad(item, $"the label '{label}' appears twice", "give each stratum a label of its own");
            labels.Add(label);
        }
        return [.. labels];
    }

    private bool Flatten(Node node, int axis, Scope scope, List<Expr> items)
    {
        var shape = scope.Shape;
        string needed =
            shape.Length == 0
                ? "a single value is needed"
                : $"[{string.Join(", ", shape.Select(index => index.Range.Name))}] needs {string.Join(" x ", shape.Select(index => index.Range.Count))}";
        if (axis == shape.Length && node is not ListNode)
        {
            items.Add(binder.Expressions.Number(node, scope));
            return true;
        }
        if (
            node is ListNode list
            && axis < shape.Length
            && list.Items.Length == shape[axis].Range.Count
            && (axis + 1 == shape.Length || list.Items[0] is ListNode)
        )
            return list.Items.All(item => Flatten(item, axis + 1, scope, items));
        static string ShapeOf(Node of) =>
            of is not ListNode inner ? "1"
            : inner.Items[0] is ListNode ? $"{inner.Items.Length} x {ShapeOf(inner.Items[0])}"
            : $"{inner.Items.Length}";
        Reporter.WrongShape(node.Span, $"{ShapeOf(node)} values", needed);
        return false;
    }

    private T? FromFile<T>(CallNode read, bool needsColumn, Func<TableFile, string?, T> take)
        where T : class
    {
        if (read.Arguments is not ([TextNode] or [TextNode, TextNode]) || (needsColumn && read.Arguments.Length == 1))
        {
            Reporter.WrongArguments(
                read.Span,
                $"here 'read' takes a file's name and {(needsColumn ? "" : "may take ")}a column's name, in quotes",
                "write read(\"population.csv\", \"France\")"
            );
            return null;
        }
        string[] texts = [.. read.Arguments.OfType<TextNode>().Select(text => text.Text)];
        try
        {
            string path = Path.Combine(Path.GetDirectoryName(Reporter.Source.Path) ?? "", texts[0].Replace('\\', '/'));
            var file = TableFile.Open(path, texts.ElementAtOrDefault(1));
            Files[path] = file.Hash;
            return take(file, texts.ElementAtOrDefault(1));
        }
        catch (EpiLangException failure) when (failure.Diagnostics is [var cause])
        {
            Reporter.Add(
                Diagnostic.Error(cause.Code, binder.PlaceOf(read.Span), $"{cause.Place}: {cause.Message}", cause.Remedy)
            );
            return null;
        }
    }
}
