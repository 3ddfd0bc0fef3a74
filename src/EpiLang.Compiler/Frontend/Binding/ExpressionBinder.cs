using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Syntax to symbolic expressions, a method for each form.</summary>
internal sealed class ExpressionBinder(Binder binder)
{
    private int depth;

    private Reporter Reporter => binder.Reporter;

    public Expr Number(Node node, Scope scope)
    {
        var value = Bind(node, scope);
        if (!value.IsCondition)
            return value;
        if (!value.DependsOn(Depends.Invalid))
            Reporter.WrongType(
                node.Span,
                "this is a condition, and a number is needed",
                $"write: if {binder.TextOf(node)} then 1 else 0"
            );
        return Binder.Invalid;
    }

    public Expr Condition(Node node, Scope scope)
    {
        var value = Bind(node, scope);
        if (value.IsCondition)
            return value;
        if (!value.DependsOn(Depends.Invalid))
            Reporter.WrongType(
                node.Span,
                "this is a number, and a condition is needed",
                $"compare it with something, as in: {binder.TextOf(node)} > 0"
            );
        return Expr.Compare(Op.Less, Binder.Invalid, 0);
    }

    private Expr Bind(Node node, Scope scope)
    {
        if (++depth > 2 * Limits.Depth)
            Reporter.TooLarge(node.Span, "this chain of definitions", Limits.Depth);
        var value =
            depth > 2 * Limits.Depth
                ? Binder.Invalid
                : node switch
                {
                    NumberNode number => Rational.Parse(number.Digits),
                    DateNode date => Date(date),
                    NameNode name => Name(name, scope),
                    CallNode call => Located(call, binder.Calls.Bind(call, scope)),
                    UnaryNode { Operator: Operator.Not } not => Expr.Not(Condition(not.Operand, scope)),
                    UnaryNode sign => sign.Operator == Operator.Minus
                        ? -Number(sign.Operand, scope)
                        : Number(sign.Operand, scope),
                    PowerNode power => Expr.Pow(Number(power.Base, scope), Number(power.Exponent, scope)),
                    ChainNode chain => Chain(chain, scope),
                    IfNode choice => If(choice, scope),
                    ListNode list => binder.Data.List(list, scope),
                    _ => Misplaced(node),
                };
        depth--;
        return value;
    }

    private Expr Misplaced(Node node)
    {
        if (node is TextNode)
            Reporter.WrongType(
                node.Span,
                "this is text, and a number is needed",
                "remove the quotes; a description goes after the value"
            );
        else if (node is BinderNode)
            Reporter.WrongType(
                node.Span,
                "'in' introduces an index, and a number is needed here",
                "introduce it in sum(a in age, ...) or on the left of the declaration"
            );
        else if (node is PointNode)
            Reporter.WrongType(
                node.Span,
                "'key: value' belongs in steps(...) or ramp(...)",
                "separate arguments with commas"
            );
        return Binder.Invalid;
    }

    private Expr Located(Node node, Expr value)
    {
        if (value.IsComparison || value.Op == Op.Call)
            binder.Places.TryAdd(value, binder.PlaceOf(node.Span));
        return value;
    }

    private Expr Date(DateNode date)
    {
        if (binder.Origin is { } origin)
            return date.Date.DayNumber - origin.DayNumber;
        if (!binder.OriginIsDoubtful)
            Reporter.DateWithoutOrigin(date.Span);
        binder.OriginIsDoubtful = true;
        return Binder.Invalid;
    }

    private Expr Name(NameNode name, Scope scope)
    {
        var entry = binder.Names.Find(name.Name);
        if (
            (
                scope.Find(name.Name)
                ?? (
                    name.IsTime ? Symbol.Time
                    : entry is null && name.Name is "pi" or "π" ? Symbol.Pi
                    : null
                )
            ) is
            { } builtIn
        )
        {
            if (name.Subscripts is null)
                return builtIn.Value;
            Reporter.BadIndex(name.Span, $"'{name.Name}' has no strata", "remove the brackets");
        }
        else if (entry is null)
        {
            ReportUnknown(name, scope);
        }
        else if (entry.Kind == DeclarationKind.Dimension)
        {
            Reporter.WrongKind(
                name.Span,
                $"'{name.Name}' is a dimension, and a number is needed here",
                $"name an index on the left, as in x[a in {name.Name}], or use count({name.Name})"
            );
        }
        else
        {
            entry.IsUsed = true;
            if (binder.Declarations.SymbolOf(entry) is { } symbol)
                return binder.Indices.Element(symbol, name, scope);
        }
        return Binder.Invalid;
    }

    private void ReportUnknown(NameNode name, Scope scope)
    {
        string text = name.Name;
        var declared = binder
            .Names.Entries.Where(entry => entry.Kind != DeclarationKind.Dimension)
            .Select(entry => entry.Name)
            .ToList();
        int glued =
            text.Length > 60
                ? 0
                : Enumerable
                    .Range(1, text.Length - 1)
                    .FirstOrDefault(cut =>
                        binder.Names.Find(text[..cut]) is not null && binder.Names.Find(text[cut..]) is not null
                    );
        string? remedy =
            text.EndsWith('\'') && binder.Names.Find(text.TrimEnd('\'')) is not null
                ? "only a state with an equation has a derivative to read; name a flow to use its rate"
            : Functions.Find(text) is not null ? $"'{text}' is a function: write {text}(...)"
            : text == "e" ? "write exp(x) for e^x"
            : text == "time" ? "the time is 't'"
            : glued > 0 ? $"to multiply, write {text[..glued]} * {text[glued..]}"
            : null;
        binder.Names.ReportUnknown(
            name,
            "name",
            remedy is null ? declared.Concat(scope.Indices.Select(index => index.Name)) : [],
            remedy ?? $"declare it, as in: parameter {text} = 1"
        );
    }

    private Expr Chain(ChainNode chain, Scope scope)
    {
        bool Is(int operand, Operator op) => operand > 0 && chain.Operators[operand - 1] == op;
        return chain.Operators[0] switch
        {
            Operator.Plus or Operator.Minus => Expr.Add([
                .. chain.Operands.Select(
                    (term, i) => Is(i, Operator.Minus) ? -Number(term, scope) : Number(term, scope)
                ),
            ]),
            Operator.Times or Operator.Divide => Expr.Mul([
                .. chain.Operands.Select(
                    (factor, i) => Is(i, Operator.Divide) ? Expr.Pow(Number(factor, scope), -1) : Number(factor, scope)
                ),
            ]),
            Operator.Or => Expr.Or([.. chain.Operands.Select(part => Condition(part, scope))]),
            Operator.And => Conjunction(chain, scope),
            _ => Comparisons(chain, scope),
        };
    }

    // In "a > 1 and I[a - 1] > 0" the first part guards the index of the second.
    private Expr Conjunction(ChainNode chain, Scope scope)
    {
        var parts = new List<Expr>();
        foreach (var operand in chain.Operands)
        {
            parts.Add(Condition(operand, scope));
            scope = scope.Knowing(parts[^1]);
        }
        return Expr.And(parts);
    }

    private Expr Comparisons(ChainNode chain, Scope scope)
    {
        var nodes = chain.Operands;
        Symbol? IndexAt(int i) =>
            nodes.ElementAtOrDefault(i) is NameNode { Subscripts: null } name ? scope.Find(name.Name) : null;
        Expr[] values =
        [
            .. nodes.Select(
                (node, i) =>
                    (IndexAt(i - 1) ?? IndexAt(i + 1)) is { } index
                        ? binder.Indices.Label(node, index.Range, scope) ?? Number(node, scope)
                        : Number(node, scope)
            ),
        ];
        var links = new List<Expr>();
        for (int i = 0; i < chain.Operators.Count; i++)
        {
            if (
                (IndexAt(i)?.Range, IndexAt(i + 1)?.Range) is ({ Labels: { } these } one, { Labels: { } those } other)
                && !these.SequenceEqual(those)
            )
                Reporter.BadIndex(
                    nodes[i].Span.Through(nodes[i + 1].Span),
                    $"this compares positions in '{one.Name}' and '{other.Name}', whose labels differ",
                    "let both indices run over one dimension, or give both the same labels in the same order"
                );
            var link = Expr.Compare(Op.Less + (chain.Operators[i] - Operator.Less), values[i], values[i + 1]);
            links.Add(
                Located(
                    chain with
                    {
                        Span = nodes[i].Span.Through(nodes[i + 1].Span),
                    },
                    link.FreeIndices.Length > 0 ? binder.Constants.Settle(link) : link
                )
            );
        }
        return Expr.And(links);
    }

    private Expr If(IfNode choice, Scope scope)
    {
        var condition = Condition(choice.Condition, scope);
        var opposite = condition.Op == Op.Or ? Expr.And(condition.Args.Select(Expr.Not)) : Expr.Not(condition);
        return Expr.If(
            condition,
            Number(choice.Then, scope.Knowing(condition)),
            Number(choice.Else, scope.Knowing(opposite))
        );
    }
}
