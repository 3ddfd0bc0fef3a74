using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Turns the syntax of an expression into a symbolic expression, with one method for each form. After a mistake,
/// the result holds <see cref="Binder.Invalid"/>.
/// </summary>
internal sealed class ExpressionBinder(Binder binder)
{
    /// <summary>
    /// Bounds the recursion, which also runs through the declarations that an expression names. It lies above the
    /// limit on a chain of declarations, because each link of a chain takes at least one level.
    /// </summary>
    private const int MaxRecursionDepth = 2 * Limits.MaxDepth;

    private readonly NameBinder names = new(binder);
    private readonly CallBinder calls = new(binder);
    private readonly ComparisonBinder comparisons = new(binder);
    private readonly ListBinder lists = new(binder);
    private int recursionDepth;

    private Reporter Reporter => binder.Reporter;

    public Expr BindNumber(Node node, Scope scope)
    {
        var value = Bind(node, scope);
        if (!value.IsCondition)
            return value;

        if (!value.DependsOn(Depends.Invalid))
        {
            string remedy = $"write: if {binder.TextOf(node)} then 1 else 0";
            Reporter.WrongType(node.Span, "this is a condition, and a number is needed", remedy);
        }
        return Binder.Invalid;
    }

    public Expr BindCondition(Node node, Scope scope)
    {
        var value = Bind(node, scope);
        if (value.IsCondition)
            return value;

        if (!value.DependsOn(Depends.Invalid))
        {
            string remedy = $"compare it with something, as in: {binder.TextOf(node)} > 0";
            Reporter.WrongType(node.Span, "this is a number, and a condition is needed", remedy);
        }

        // The invalid result is still a condition, so that it can stand where one is needed.
        return Expr.Compare(Op.Less, Binder.Invalid, 0);
    }

    /// <summary>Binds a number that the dynamics may depend on, such as a rate. It cannot use an incidence.</summary>
    public Expr BindDynamicNumber(Node node, Scope scope) => RejectIncidence(node, BindNumber(node, scope));

    /// <summary>Binds the condition of an event. It cannot use an incidence.</summary>
    public Expr BindDynamicCondition(Node node, Scope scope) => RejectIncidence(node, BindCondition(node, scope));

    /// <summary>Binds a number that is computed once, at the start. A state in it means its starting value.</summary>
    public Expr BindInitialValue(Node node, Scope scope, string what, string remedy) =>
        RejectDependence(Depends.Time | Depends.Incidence, node, BindNumber(node, scope), what, remedy);

    /// <summary>Binds a number that may use parameters, but neither states nor the time.</summary>
    public Expr BindTimeInvariant(Node node, Scope scope, string what, string remedy) =>
        RejectDependence(Depends.Varying, node, BindNumber(node, scope), what, remedy);

    /// <summary>Returns the value of the node, unless it has a forbidden dependence, which is reported.</summary>
    public Expr RejectDependence(Depends forbidden, Node node, Expr value, string what, string remedy)
    {
        if (!value.DependsOn(forbidden) || value.DependsOn(Depends.Invalid))
            return value;
        if (binder.DataRow.TryReportOutsideObservation(node.Span, value, what))
            return Binder.Invalid;

        // A let only passes a dependence on, so the message names the symbol behind it.
        var cause = Expr.SymbolsRead(value)
            .First(symbol => symbol.Definition is null && (symbol.Depends & forbidden) != 0);
        string causeText = cause.Name == "t" ? "the time 't'" : $"'{cause.Name}', which changes as the model runs";
        Reporter.NotConstant(node.Span, what, causeText, remedy);
        return Binder.Invalid;
    }

    private Expr RejectIncidence(Node node, Expr value)
    {
        if (!value.DependsOn(Depends.Incidence))
            return value;

        const string what = "the course of a model";
        if (binder.DataRow.TryReportOutsideObservation(node.Span, value, what))
            return Binder.Invalid;

        Reporter.NotConstant(
            node.Span,
            what,
            "incidence(...), which is for outputs and observations only",
            "use the flow's name for its current rate, or cumulative(...)"
        );
        return Binder.Invalid;
    }

    private Expr Bind(Node node, Scope scope)
    {
        if (recursionDepth >= MaxRecursionDepth)
        {
            Reporter.TooLarge(node.Span, "this chain of definitions", Limits.MaxDepth);
            return Binder.Invalid;
        }

        recursionDepth++;
        var value = BindForm(node, scope);
        recursionDepth--;
        return value;
    }

    private Expr BindForm(Node node, Scope scope) =>
        node switch
        {
            NumberNode number => Rational.Parse(number.Digits),
            DateNode date => BindDate(date),
            NameNode name => names.Bind(name, scope),
            CallNode call => calls.Bind(call, scope),
            UnaryNode unary => BindUnary(unary, scope),
            PowerNode power => BindPower(power, scope),
            ChainNode chain => BindChain(chain, scope),
            IfNode conditional => BindIf(conditional, scope),
            ListNode list => lists.Bind(list, scope),
            _ => ReportMisplaced(node),
        };

    /// <summary>A date stands for the number of days since the model's origin.</summary>
    private Expr BindDate(DateNode date)
    {
        if (binder.Origin is { } origin)
            return date.Date.DayNumber - origin.DayNumber;

        if (!binder.IsMissingOriginReported)
            Reporter.DateWithoutOrigin(date.Span);
        binder.IsMissingOriginReported = true;
        return Binder.Invalid;
    }

    private Expr BindUnary(UnaryNode unary, Scope scope) =>
        unary.Operator switch
        {
            Operator.Not => Expr.Not(BindCondition(unary.Operand, scope)),
            Operator.Minus => -BindNumber(unary.Operand, scope),
            _ => BindNumber(unary.Operand, scope),
        };

    private Expr BindPower(PowerNode power, Scope scope) =>
        Expr.Pow(BindNumber(power.Base, scope), BindNumber(power.Exponent, scope));

    /// <summary>All the operators of a chain have the same precedence, so the first one tells its form.</summary>
    private Expr BindChain(ChainNode chain, Scope scope) =>
        chain.Operators[0] switch
        {
            Operator.Plus or Operator.Minus => BindAddition(chain, scope),
            Operator.Times or Operator.Divide => BindMultiplication(chain, scope),
            Operator.Or => BindDisjunction(chain, scope),
            Operator.And => BindConjunction(chain, scope),
            _ => comparisons.Bind(chain, scope),
        };

    private Expr BindAddition(ChainNode chain, Scope scope)
    {
        var terms = new Expr[chain.Operands.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            var term = BindNumber(chain.Operands[i], scope);
            bool isSubtracted = i > 0 && chain.Operators[i - 1] == Operator.Minus;
            terms[i] = isSubtracted ? -term : term;
        }
        return Expr.Add(terms);
    }

    private Expr BindMultiplication(ChainNode chain, Scope scope)
    {
        var factors = new Expr[chain.Operands.Length];
        for (int i = 0; i < factors.Length; i++)
        {
            var factor = BindNumber(chain.Operands[i], scope);
            bool isDivisor = i > 0 && chain.Operators[i - 1] == Operator.Divide;
            factors[i] = isDivisor ? Expr.Pow(factor, -1) : factor;
        }
        return Expr.Mul(factors);
    }

    private Expr BindDisjunction(ChainNode chain, Scope scope) =>
        Expr.Or(Array.ConvertAll(chain.Operands, operand => BindCondition(operand, scope)));

    /// <summary>Each part guards those after it: in "a > 1 and I[a - 1] > 0" the index is in range.</summary>
    private Expr BindConjunction(ChainNode chain, Scope scope)
    {
        var parts = new List<Expr>();
        foreach (var operand in chain.Operands)
        {
            var part = BindCondition(operand, scope);
            parts.Add(part);
            scope = scope.Assuming(part);
        }
        return Expr.And(parts);
    }

    private Expr BindIf(IfNode conditional, Scope scope)
    {
        var condition = BindCondition(conditional.Condition, scope);

        // De Morgan's law turns "not (a or b)" into conjuncts, which can each guard an index.
        var negation = condition.Op == Op.Or ? Expr.And(condition.Args.Select(Expr.Not)) : Expr.Not(condition);

        var whenTrue = BindNumber(conditional.Then, scope.Assuming(condition));
        var whenFalse = BindNumber(conditional.Else, scope.Assuming(negation));
        return Expr.If(condition, whenTrue, whenFalse);
    }

    /// <summary>An <see cref="InvalidNode"/> gets no message here, because the parser has given one.</summary>
    private Expr ReportMisplaced(Node node)
    {
        switch (node)
        {
            case TextNode:
                Reporter.WrongType(
                    node.Span,
                    "this is text, and a number is needed",
                    "remove the quotes; a description goes after the value"
                );
                break;
            case IndexBindingNode:
                Reporter.WrongType(
                    node.Span,
                    "'in' introduces an index, and a number is needed here",
                    "introduce it in sum(a in age, ...) or on the left of the declaration"
                );
                break;
            case KeyValueNode:
                Reporter.WrongType(
                    node.Span,
                    "'key: value' belongs in steps(...) or ramp(...)",
                    "separate arguments with commas"
                );
                break;
        }
        return Binder.Invalid;
    }
}
