using System.Globalization;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Binds 'dimension' declarations and the shapes of families, and keeps the model's size within the limits.
/// A method that returns null has met a mistake, which is already reported.
/// </summary>
internal sealed class DimensionBinder(Binder binder)
{
    /// <summary>An unknown name this short, as in S[a], is more likely an index than a misspelt dimension.</summary>
    private const int MaxIndexNameLength = 2;

    private long stateCount;
    private long valueCount;

    public Dimension? Require(NameNode name)
    {
        string remedy = $"declare it, as in: dimension {name.Name} = [child, adult]";
        var entry = binder.Names.Require(name, expected: "a dimension", remedy, DeclarationKind.Dimension);
        return entry is null ? null : DimensionOf(entry);
    }

    public Dimension? DimensionOf(NameEntry entry)
    {
        if (entry.Dimension is null && entry.Declaration is DimensionDeclaration declaration)
            entry.Dimension = binder.Cycles.Run(entry, BindingSteps.Strata, () => BindDimension(declaration));

        return entry.Dimension;
    }

    /// <summary>The dimensions in the brackets of a family's declaration.</summary>
    public Dimension[]? ShapeOf(NameEntry entry) =>
        entry.Shape ??= binder.Cycles.Run(entry, BindingSteps.Shape, () => BindShape(entry));

    private Dimension? BindDimension(DimensionDeclaration declaration)
    {
        string name = declaration.Target.Name;
        if (declaration.Last is not null)
            return BindRange(name, declaration.First, declaration.Last);

        if (BindLabels(declaration.First) is not { } labels)
            return null;

        // Consecutive whole numbers are indexed by value, so that I[0] is the stratum labelled 0.
        if (AreConsecutiveIntegers(labels, out int first))
            return new Dimension(name, first, labels.Length);

        return new Dimension(name, first: 1, labels.Length, labels);
    }

    private Dimension? BindRange(string name, Node firstNode, Node lastNode)
    {
        double? firstValue = binder.Constants.BindNumber(firstNode, "a dimension");
        double? lastValue = binder.Constants.BindNumber(lastNode, "a dimension");
        if (firstValue is not { } first || lastValue is not { } last)
            return null;

        var span = firstNode.Span.Through(lastNode.Span);
        if (!double.IsInteger(first) || !double.IsInteger(last) || last < first)
        {
            string problem = $"'{name}' would run from {Wording.Number(first)} to {Wording.Number(last)}";
            binder.Reporter.BadDimension(span, problem, "give two whole numbers, the smaller first");
            return null;
        }

        if (last - first >= Limits.MaxStates || Math.Abs(first) > Limits.MaxValues)
        {
            binder.Reporter.TooLarge(span, $"the size of '{name}'", Limits.MaxStates);
            return null;
        }

        return new Dimension(name, (int)first, count: (int)(last - first) + 1);
    }

    private string[]? BindLabels(Node node)
    {
        if (node is ListNode list)
            return BindLabelList(list);
        if (node is CallNode { Function.Name: "read" } read)
            return binder.Reads.BindLabels(read);

        binder.Reporter.BadDimension(
            node.Span,
            "a dimension is a list of labels, a range or a column of a file",
            "write [child, adult], 1..10 or read(\"population.csv\", \"age\")"
        );
        return null;
    }

    private string[]? BindLabelList(ListNode list)
    {
        var labels = new List<string>();
        var seen = new HashSet<string>();
        foreach (var item in list.Items)
        {
            string? label = LabelText(item);
            if (string.IsNullOrEmpty(label))
            {
                string remedy = $"write \"{binder.TextOf(item)}\"";
                binder.Reporter.BadDimension(item.Span, "a label is a name or a text in quotes", remedy);
                return null;
            }

            if (!seen.Add(label))
            {
                string problem = $"the label '{label}' appears twice";
                binder.Reporter.BadDimension(item.Span, problem, "give each stratum a label of its own");
                return null;
            }

            labels.Add(label);
        }
        return [.. labels];
    }

    private static string? LabelText(Node item) =>
        item switch
        {
            NameNode { Subscripts: null } name => name.Name,
            TextNode text => text.Text,
            NumberNode number => number.Digits,
            _ => null,
        };

    private static bool AreConsecutiveIntegers(string[] labels, out int first)
    {
        if (!int.TryParse(labels[0], CultureInfo.InvariantCulture, out first))
            return false;

        for (int i = 0; i < labels.Length; i++)
        {
            long expected = (long)first + i;
            if (labels[i] != expected.ToString(CultureInfo.InvariantCulture))
                return false;
        }
        return true;
    }

    private Dimension[]? BindShape(NameEntry entry)
    {
        var shape = new List<Dimension>();
        foreach (var subscript in entry.Declaration.Target.Subscripts ?? [])
        {
            if (BindAxis(subscript) is not { } dimension)
                return null;
            shape.Add(dimension);
        }

        long size = Dimension.SizeOf(shape);
        if (entry.IsState)
            AddToCount(ref stateCount, size, Limits.MaxStates, entry);
        else
            AddToCount(ref valueCount, size, Limits.MaxValues, entry);

        bool isModelTooLarge = stateCount > Limits.MaxStates || valueCount > Limits.MaxValues;
        return isModelTooLarge ? null : [.. shape];
    }

    private Dimension? BindAxis(Node subscript)
    {
        if (subscript is IndexBindingNode indexDeclaration)
            return Require(indexDeclaration.Dimension);
        if (subscript is NameNode name && !LooksLikeIndex(name))
            return Require(name);

        binder.Reporter.BadIndex(
            subscript.Span,
            "a declaration names dimensions in its brackets, and covers all their strata",
            "write S[age], or S[a in age] = ... to use the index in the value"
        );
        return null;
    }

    private bool LooksLikeIndex(NameNode name) =>
        name.Name.Length <= MaxIndexNameLength
        && !binder.Names.Contains(name.Name)
        && binder.Names.OfKind(DeclarationKind.Dimension).Any();

    /// <summary>Reports only the declaration that first takes the count past its limit.</summary>
    private void AddToCount(ref long count, long size, long limit, NameEntry entry)
    {
        if (count > limit)
            return;

        count += size;
        if (count > limit)
        {
            string counted = entry.IsState ? "states" : "values";
            binder.Reporter.TooLarge(entry.Span, $"with '{entry.DisplayName}', the number of {counted}", limit);
        }
    }
}
