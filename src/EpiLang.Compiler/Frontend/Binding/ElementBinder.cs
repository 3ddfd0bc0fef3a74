using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds an element of a family, such as I[north, a + 1], whose subscripts are labels or indices.</summary>
internal sealed class ElementBinder(Binder binder)
{
    /// <summary>Binds an element that is the same throughout a run, such as the source of a flow.</summary>
    public Expr Bind(Symbol symbol, NameNode name, Scope scope) => BindReference(symbol, name, scope, weekdays: null);

    /// <summary>Binds an element that is only read, so that its subscripts may follow the weekday.</summary>
    public Expr BindValue(Symbol symbol, NameNode name, Scope scope)
    {
        if (name.Subscripts is null)
            return Bind(symbol, name, scope);

        var weekdays = new WeekdaySubscripts(binder, scope);
        var element = BindReference(symbol, name, scope, weekdays);
        return element.DependsOn(Depends.Invalid) ? element : weekdays.Select(element);
    }

    /// <summary>
    /// Returns the index value of a label of this dimension, or null if the node is not meant as one.
    /// </summary>
    public Expr? TryBindLabel(Node node, Dimension dimension, Scope scope) =>
        node switch
        {
            TextNode quoted => BindLabel(quoted, quoted.Text, dimension),
            NameNode { Subscripts: null } name => TryBindBareLabel(name, dimension, scope),
            _ => null,
        };

    /// <summary>The subscripts that name each of the family's dimensions, as in C[age, age].</summary>
    public static Node[] SubscriptsForAllStrata(Symbol symbol, NameNode name) =>
        [.. symbol.Dimensions.Select(dimension => new NameNode(name.Span, dimension.Name))];

    private Expr BindReference(Symbol symbol, NameNode name, Scope scope, WeekdaySubscripts? weekdays)
    {
        var subscripts = SubscriptsOf(symbol, name, scope);
        if (subscripts.Length != symbol.Dimensions.Count)
        {
            if (!DelayChecker.TryReport(name, binder))
                ReportSubscriptCount(symbol, name, subscripts.Length, scope);
            return Binder.Invalid;
        }

        var indices = BindSubscripts(subscripts, symbol.Dimensions, scope, weekdays);
        bool hasMistake = Array.Exists(indices, index => index.DependsOn(Depends.Invalid));
        return hasMistake ? Binder.Invalid : Expr.Ref(symbol, indices);
    }

    /// <summary>Inside sum(I), a family without brackets runs over all its strata.</summary>
    private static Node[] SubscriptsOf(Symbol symbol, NameNode name, Scope scope)
    {
        if (name.Subscripts is not null)
            return name.Subscripts;

        return scope.ImplicitIndices is null ? [] : SubscriptsForAllStrata(symbol, name);
    }

    private void ReportSubscriptCount(Symbol symbol, NameNode name, int count, Scope scope)
    {
        if (symbol.Dimensions.Count == 0)
        {
            binder.Reporter.BadIndex(name.Span, $"'{name.Name}' has no strata", "remove the brackets");
            return;
        }

        string needed = Wording.List(symbol.Dimensions.Select(dimension => $"'{dimension.Name}'"));
        string written = count == 0 ? "none" : $"{count}";
        string example = string.Join(", ", symbol.Dimensions.Select(dimension => ExampleSubscript(dimension, scope)));
        binder.Reporter.BadIndex(
            name.Span,
            $"'{name.Name}' needs an index for {needed}, and here it has {written}",
            $"write {name.Name}[{example}], or sum({name.Name}) for the total"
        );
    }

    private static string ExampleSubscript(Dimension dimension, Scope scope)
    {
        var indexInScope = Array.FindLast(scope.Indices, index => index.Range == dimension);
        return indexInScope?.Name ?? TextNotation.Label(dimension, dimension.First);
    }

    private Expr[] BindSubscripts(
        Node[] subscripts,
        IReadOnlyList<Dimension> dimensions,
        Scope scope,
        WeekdaySubscripts? weekdays
    )
    {
        var indices = new Expr[subscripts.Length];
        var summedIndices = new HashSet<Symbol>();
        for (int axis = 0; axis < indices.Length; axis++)
        {
            var node = subscripts[axis];
            var dimension = dimensions[axis];
            bool namesDimension = node is NameNode { Subscripts: null } name && name.Name == dimension.Name;
            if (namesDimension && scope.ImplicitIndices is not null)
                indices[axis] = scope.ImplicitIndices.Take(dimension, summedIndices).Value;
            else if (TryBindLabel(node, dimension, scope) is { } label)
                indices[axis] = label;
            else
                indices[axis] = BindIndexArithmetic(node, dimension, scope, weekdays);
        }

        if (summedIndices.Count > 0)
            scope.ImplicitIndices?.RecordFamily(summedIndices);
        return indices;
    }

    private Expr? TryBindBareLabel(NameNode node, Dimension dimension, Scope scope)
    {
        string text = node.Name;
        bool isLabel = dimension.ValueOf(text) is not null;
        bool isDeclared = scope.FindIndex(text) is not null || binder.Names.Contains(text) || text == "t";
        if (isLabel && isDeclared)
        {
            binder.Reporter.BadIndex(
                node.Span,
                $"'{text}' is both a label of '{dimension.Name}' and a declared name",
                $"write \"{text}\" in quotes for the label, or rename the other"
            );
            return Binder.Invalid;
        }

        bool mayBeMisspeltLabel = !isDeclared && dimension.Labels is not null && !binder.Names.IsSilenced(text);
        return isLabel || mayBeMisspeltLabel ? BindLabel(node, text, dimension) : null;
    }

    private Expr BindLabel(Node node, string label, Dimension dimension)
    {
        if (dimension.ValueOf(label) is { } value)
            return value;

        string problem = $"'{label}' is not a label of '{dimension.Name}', nor an index here";
        string labels = Wording.List(dimension.AllLabels);
        string fallback = $"its labels are {labels}; an index is introduced as [a in {dimension.Name}]";
        binder.Reporter.BadIndex(node.Span, problem, Wording.Suggest(label, dimension.Labels ?? [], fallback));
        return Binder.Invalid;
    }

    private Expr BindIndexArithmetic(Node node, Dimension dimension, Scope scope, WeekdaySubscripts? weekdays)
    {
        var written = binder.Expressions.BindNumber(node, scope with { ImplicitIndices = null });
        if (written.DependsOn(Depends.Invalid) || !WeekdayBinder.CheckOrderOfDays(node, written, dimension, binder))
            return Binder.Invalid;
        if (WeekdaySubscripts.OccurIn(written))
            return BindWeekdayIndex(node, written, dimension, scope, weekdays);

        var index = binder.Constants.Inline(node.Span, written, "an index");
        if (index.DependsOn(Depends.Invalid))
            return index;

        bool isValid =
            CheckIsUnambiguous(node, index, dimension)
            && CheckRunsOverDimension(node, index, dimension)
            && IndexRangeChecker.Check(node.Span, index, dimension, scope.Guard, binder.Reporter);
        return isValid ? index : Binder.Invalid;
    }

    private Expr BindWeekdayIndex(
        Node node,
        Expr written,
        Dimension dimension,
        Scope scope,
        WeekdaySubscripts? weekdays
    )
    {
        if (weekdays is null)
        {
            binder.Reporter.NotConstant(
                node.Span,
                "the stratum that is named here",
                "the weekday",
                $"run over [d in {dimension.Name}], and write the value as: if d == weekday(t) then ... else ..."
            );
            return Binder.Invalid;
        }

        var index = binder.Constants.Inline(node.Span, weekdays.ReplaceByIndices(written, dimension), "an index");
        if (index.DependsOn(Depends.Invalid))
            return index;

        const string remedy = "'weekday' gives 1 for Monday to 7 for Sunday, so declare 1..7 or seven labels";
        bool isValid = IndexRangeChecker.Check(node.Span, index, dimension, scope.Guard, binder.Reporter, remedy);
        return isValid ? index : Binder.Invalid;
    }

    /// <summary>With the labels "0", "1" and "5", the subscript 1 could mean the first stratum or the second.</summary>
    private bool CheckIsUnambiguous(Node node, Expr index, Dimension dimension)
    {
        if (!index.IsNumber)
            return true;

        int? positionOfLabel = dimension.ValueOf($"{index.Number}");
        if (positionOfLabel is null || positionOfLabel == index.Number.ToDouble())
            return true;

        binder.Reporter.BadIndex(
            node.Span,
            $"{index.Number} could be the label \"{index.Number}\" of '{dimension.Name}', or a position",
            "put the label that you mean in quotes"
        );
        return false;
    }

    /// <summary>
    /// An index of another dimension, alone or shifted, usually means that two subscripts are swapped.
    /// </summary>
    private bool CheckRunsOverDimension(Node node, Expr index, Dimension dimension)
    {
        if (index.FreeIndices is not [var variable] || variable.Range == dimension)
            return true;

        bool isShiftedVariable = (index - variable.Value).IsNumber;
        if (!isShiftedVariable)
            return true;

        binder.Reporter.BadIndex(
            node.Span,
            $"'{variable.Name}' runs over '{variable.Range.Name}', but this place takes '{dimension.Name}'",
            "check the order of the indices"
        );
        return false;
    }
}
