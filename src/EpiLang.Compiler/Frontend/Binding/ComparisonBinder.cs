using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds a chain of comparisons, such as "0 &lt; t &lt;= 30", as the conjunction of its pairs.</summary>
internal sealed class ComparisonBinder(Binder binder)
{
    public Expr Bind(ChainNode chain, Scope scope)
    {
        var operands = new Expr[chain.Operands.Length];
        for (int i = 0; i < operands.Length; i++)
            operands[i] = BindOperand(chain, i, scope);

        var comparisons = new List<Expr>();
        for (int i = 0; i < chain.Operators.Count; i++)
        {
            var span = chain.Operands[i].Span.Through(chain.Operands[i + 1].Span);
            CheckLabelsAgree(span, DimensionOfIndex(chain, i, scope), DimensionOfIndex(chain, i + 1, scope));

            var comparison = Expr.Compare(ToOp(chain.Operators[i]), operands[i], operands[i + 1]);
            if (comparison.FreeIndices.Length > 0)
                comparison = binder.Constants.InlineCompileTimeScalars(comparison);

            binder.RecordPlace(comparison, span);
            comparisons.Add(comparison);
        }
        return Expr.And(comparisons);
    }

    /// <summary>Next to an index, an operand may be a label of its dimension, as in "a == child".</summary>
    private Expr BindOperand(ChainNode chain, int position, Scope scope)
    {
        var node = chain.Operands[position];
        var dimension = DimensionOfIndex(chain, position - 1, scope) ?? DimensionOfIndex(chain, position + 1, scope);
        if (dimension is not null && binder.Elements.TryBindLabel(node, dimension, scope) is { } label)
            return label;

        var value = binder.Expressions.BindNumber(node, scope);
        bool isValid = dimension is null || WeekdayBinder.CheckOrderOfDays(node, value, dimension, binder);
        return isValid ? value : Binder.Invalid;
    }

    /// <summary>The dimension that the operand runs over, if there is such an operand and it is an index.</summary>
    private static Dimension? DimensionOfIndex(ChainNode chain, int position, Scope scope)
    {
        if (chain.Operands.ElementAtOrDefault(position) is not NameNode { Subscripts: null } name)
            return null;

        return scope.FindIndex(name.Name)?.Range;
    }

    /// <summary>Indices compare by position, which would mislead if their dimensions had different labels.</summary>
    private void CheckLabelsAgree(Span span, Dimension? left, Dimension? right)
    {
        if (left?.Labels is null || right?.Labels is null || left.Labels.SequenceEqual(right.Labels))
            return;

        binder.Reporter.BadIndex(
            span,
            $"this compares positions in '{left.Name}' and '{right.Name}', whose labels differ",
            "let both indices run over one dimension, or give both the same labels in the same order"
        );
    }

    private static Op ToOp(Operator comparison) =>
        comparison switch
        {
            Operator.Less => Op.Less,
            Operator.LessEqual => Op.LessEqual,
            Operator.Greater => Op.Greater,
            Operator.GreaterEqual => Op.GreaterEqual,
            Operator.Equal => Op.Equal,
            Operator.NotEqual => Op.NotEqual,
            _ => throw new ArgumentOutOfRangeException(nameof(comparison)),
        };
}
