using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>What stands in square brackets: new indices, labels, and index arithmetic, which is checked against the range.</summary>
internal sealed class IndexBinder(Binder binder)
{
    private const int MostCombinationsTried = 2_000_000;

    private Reporter Reporter => binder.Reporter;

    /// <summary>Opens "a in age where ..." and bare dimensions. The guard is the whole of the 'where's.</summary>
    public (Scope Scope, Expr Guard)? Declare(Node[] subscripts, Scope scope)
    {
        int outer = scope.Indices.Length;
        foreach (var subscript in subscripts)
        {
            var (name, dimensionName) = subscript is BinderNode bound
                ? (bound.Index, bound.Dimension)
                : (null, (NameNode)subscript);
            if (binder.Declarations.DimensionNamed(dimensionName) is not { } dimension)
                return null;
            if (name is not null && (scope.Find(name.Name) is not null || name.Name == "t"))
            {
                Reporter.BadIndex(
                    name.Span,
                    $"'{name.Name}' is already {(name.Name == "t" ? "the time" : "an index here")}",
                    "give this index another name"
                );
                return null;
            }
            scope = scope.With(
                Symbol.Index(name?.Name ?? UnusedName(scope.Indices.Length - outer, dimension, scope), dimension)
            );
        }
        var guard = Expr.True;
        foreach (var node in subscripts.OfType<BinderNode>().Select(bound => bound.Guard).OfType<Node>())
        {
            guard = Expr.And(guard, binder.Expressions.Condition(node, scope));
            scope = scope.Knowing(guard);
        }
        return (scope, guard);
    }

    /// <summary>The left side of an assignment, whose brackets may pick strata or run over them. No brackets means all strata.</summary>
    public (Selection Selection, Scope Scope)? Select(Symbol symbol, NameNode name)
    {
        var nodes = name.Subscripts
            ?? [.. symbol.Dimensions.Select(dimension => new NameNode(name.Span, dimension.Name))];
        bool Runs(Node node) =>
            node is BinderNode
            || (
                node is NameNode { Subscripts: null } bare
                && binder.Names.Find(bare.Name)?.Kind == DeclarationKind.Dimension
            );
        if (Declare(Array.FindAll(nodes, Runs), Scope.Top) is not var (scope, guard))
            return null;
        int next = 0;
        Node[] picked =
        [
            .. nodes.Select(node => Runs(node) ? new NameNode(node.Span, scope.Indices[next++].Name) : node),
        ];
        var element = Element(symbol, name with { Subscripts = picked.Length == 0 ? null : picked }, scope);
        if (Scope.Split(guard).Other is var other && other != Expr.True && !other.DependsOn(Depends.Invalid))
        {
            Reporter.NotConstant(
                name.Span,
                "this 'where'",
                "anything but the indices",
                "put the condition in the value: if ... then ... else ..."
            );
            return null;
        }
        return element.DependsOn(Depends.Invalid)
            ? null
            : (new Selection(element, scope.Indices, guard), scope with { Shape = scope.Indices });
    }

    public Expr Element(Symbol symbol, NameNode name, Scope scope)
    {
        var dimensions = symbol.Dimensions;
        var nodes = name.Subscripts
            ?? (
                scope.Implicit is null
                    ? []
                    : [.. dimensions.Select(dimension => new NameNode(name.Span, dimension.Name))]
            );
        if (nodes.Length != dimensions.Count)
        {
            string example =
                $"{name.Name}[{string.Join(", ", dimensions.Select(dimension => Array.FindLast(scope.Indices, index => index.Range == dimension)?.Name ?? TextNotation.Label(dimension, dimension.First)))}]";
            if (dimensions.Count == 0)
                Reporter.BadIndex(name.Span, $"'{name.Name}' has no strata", "remove the brackets");
            else
                Reporter.BadIndex(
                    name.Span,
                    $"'{name.Name}' needs an index for {Wording.List(dimensions.Select(dimension => $"'{dimension.Name}'"))}, and here it has {(nodes.Length == 0 ? "none" : nodes.Length)}",
                    $"write {example}, or sum({name.Name}) for the total"
                );
            return Binder.Invalid;
        }
        var taken = new HashSet<Symbol>();
        Expr[] indices =
        [
            .. nodes.Select(
                (node, axis) =>
                    scope.Implicit is { } all
                    && node is NameNode { Subscripts: null } bare
                    && bare.Name == dimensions[axis].Name
                        ? all.Take(dimensions[axis], taken).Value
                        : Index(node, dimensions[axis], scope)
            ),
        ];
        if (taken.Count > 0)
            scope.Implicit?.Uses.Add(taken);
        return Array.Exists(indices, index => index.DependsOn(Depends.Invalid))
            ? Binder.Invalid
            : Expr.Ref(symbol, indices);
    }

    /// <summary>The value of a label of this dimension, or null if the node is not meant as one.</summary>
    public Expr? Label(Node node, Dimension dimension, Scope scope)
    {
        string? text =
            node is TextNode quoted ? quoted.Text
            : node is NameNode { Subscripts: null } bare ? bare.Name
            : null;
        if (text is null)
            return null;
        bool isDeclared =
            node is NameNode && (scope.Find(text) is not null || binder.Names.Find(text) is not null || text == "t");
        int? labelled = dimension.ValueOf(text);
        if (labelled is { } value && !isDeclared)
            return value;
        if (labelled is not null)
            Reporter.BadIndex(
                node.Span,
                $"'{text}' is both a label of '{dimension.Name}' and a declared name",
                $"write \"{text}\" in quotes for the label, or rename the other"
            );
        else if (isDeclared || (node is NameNode && (dimension.Labels is null || binder.Names.IsSilenced(text))))
            return null;
        else
            Reporter.BadIndex(
                node.Span,
                $"'{text}' is not a label of '{dimension.Name}', nor an index here",
                Wording.Suggest(
                    text,
                    dimension.Labels ?? [],
                    $"its labels are {Wording.List(dimension.AllLabels)}; an index is introduced as [a in {dimension.Name}]"
                )
            );
        return Binder.Invalid;
    }

    private string UnusedName(int position, Dimension dimension, Scope scope) =>
        Enumerable
            .Range(position, int.MaxValue - position)
            .Select(n => n < 5 ? $"{(char)('i' + n)}" : $"i{n}")
            .First(name =>
                scope.Find(name) is null && binder.Names.Find(name) is null && dimension.Labels?.Contains(name) != true
            );

    private Expr Index(Node node, Dimension dimension, Scope scope)
    {
        if (Label(node, dimension, scope) is { } label)
            return label;
        var index = binder.Constants.Resolve(
            node.Span,
            binder.Expressions.Number(node, scope with { Implicit = null }),
            "an index"
        );
        if (index.DependsOn(Depends.Invalid))
            return index;
        if (
            index.IsNumber
            && dimension.ValueOf($"{index.Number}") is { } labelled
            && index.Number.ToDouble() != labelled
        )
        {
            Reporter.BadIndex(
                node.Span,
                $"{index.Number} could be the label \"{index.Number}\" of '{dimension.Name}', or a position",
                "put the label that you mean in quotes"
            );
            return Binder.Invalid;
        }
        if (index.FreeIndices is [var only] && only.Range != dimension && (index - only.Value).IsNumber)
        {
            Reporter.BadIndex(
                node.Span,
                $"'{only.Name}' runs over '{only.Range.Name}', but this place takes '{dimension.Name}'",
                "check the order of the indices"
            );
            return Binder.Invalid;
        }
        return InRange(node, index, dimension, new IndexBox(scope.Guard)) ? index : Binder.Invalid;
    }

    private bool InRange(Node node, Expr index, Dimension dimension, IndexBox box)
    {
        if (box.Contains(index, dimension) || box.Rest == Expr.False)
            return true;
        Symbol[] free = [.. index.FreeIndices.Union(box.Rest.FreeIndices)];
        Dimension[] ranges = Array.ConvertAll(free, each => new Dimension(
            each.Name,
            box[each].First,
            Math.Max(0, box[each].Last - box[each].First + 1)
        ));
        int size = Dimension.SizeOf(ranges);
        if (size > MostCombinationsTried)
        {
            Reporter.TooLarge(node.Span, "the number of cases to check for this index", MostCombinationsTried);
            return false;
        }
        for (int element = 0; element < size; element++)
        {
            int[] values = Dimension.ValuesAt(ranges, element);
            var folder = new ConstantFolder(e => values[Array.IndexOf(free, e.Symbol)]);
            double value = folder.Evaluate(index);
            if (
                (value >= dimension.First && value <= dimension.Last && double.IsInteger(value))
                || folder.Evaluate(box.Rest) == 0
            )
                continue;
            string where =
                free.Length == 0
                    ? ""
                    : $" when {Wording.List(free.Select((each, axis) => $"{each.Name} is {each.Range.LabelOf(values[axis])}"))}";
            Reporter.BadIndex(
                node.Span,
                $"this index is {Wording.Number(value)}{where}, but '{dimension.Name}' has the whole numbers {dimension.First} to {dimension.Last}",
                free.Length == 0
                    ? "choose one of them"
                    : $"leave that stratum out with 'where' or 'if', as in [a in {dimension.Name} where a < {dimension.Last}]"
            );
            return false;
        }
        return true;
    }
}
