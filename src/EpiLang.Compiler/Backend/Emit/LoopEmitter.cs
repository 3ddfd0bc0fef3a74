using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Writes statements as loops over arrays, so their code does not grow with the strata. The innermost loop uses vectors where it can.</summary>
internal sealed class LoopEmitter(MemoryLayout memory, ArrayLayout scratch, ArrayLayout results, bool useVectors)
{
    private readonly Dictionary<Symbol, Expression> counters = [];
    private IndexBox box = new(Expr.True);
    private Symbol? vectorIndex;
    private LaneShape shape = LaneShape.Scalar;

    public CodeBuilder Code { get; } = new();

    public ParameterExpression Time { get; } = Expression.Parameter(typeof(double), "t");

    public ParameterExpression Y { get; } = Expression.Parameter(typeof(double[]), "y");

    public ParameterExpression Values { get; } = Expression.Parameter(typeof(double[]), "values");

    public ParameterExpression Scratch { get; } = Expression.Parameter(typeof(double[]), "scratch");

    public ParameterExpression Result { get; } = Expression.Parameter(typeof(double[]), "result");

    public void Emit(LoopStatement statement)
    {
        box = new IndexBox(statement.Guard);
        bool CanVectorise(Symbol index) =>
            !statement.IsSequential
            && !box.RemainingGuard.HasFreeIndex(index)
            && ReadsInOrder(statement.Value, index)
            && Array.TrueForAll(statement.Targets, target =>
                target.Element.HasFreeIndex(index) ? IsInOrder(target.Element, index) : target.Write == WriteMode.Add
            );
        Loops(statement.Indices, CanVectorise, () =>
        {
            if (box.RemainingGuard == Expr.True)
                Assign(statement);
            else
                Code.If(Straight(box.RemainingGuard), () => Assign(statement));
        });
    }

    /// <summary>Only the statement's element at this position.</summary>
    public void EmitOne(LoopStatement statement, Expression position)
    {
        box = new IndexBox(Expr.True);
        foreach (var index in Enumerable.Reverse(statement.Indices))
        {
            var count = Expression.Constant(index.Range.Count);
            counters[index] = Code.Let(
                Expression.Add(
                    index == statement.Indices[0] ? position : Expression.Modulo(position, count),
                    Expression.Constant(index.Range.First)
                )
            );
            position = Expression.Divide(position, count);
        }
        Assign(statement);
    }

    private bool IsInOrder(Expr element, Symbol index) =>
        !(ArrayLayout.Position(element) - index.Value).HasFreeIndex(index) && box.Contains(element);

    private bool ReadsInOrder(Expr value, Symbol index) =>
        Expr.Subexpressions([value], throughLets: false)
            .TrueForAll(part =>
                part.Op != Op.Ref || part.Symbol == index || !part.HasFreeIndex(index) || IsInOrder(part, index)
            );

    private void Loops(Symbol[] indices, Func<Symbol, bool> canVectorise, Action body)
    {
        if (indices is not [var index, .. var inner])
        {
            Code.Scope(body);
            return;
        }
        var (first, last) = box[index];
        void Pass(int from, int to, int size) => Code.For(from, Expression.Constant(to), size, counter =>
            {
                counters[index] = counter;
                if (size > 1)
                    (vectorIndex, shape) = (index, new LaneShape(size, 1));
                Loops(inner, canVectorise, body);
                if (size > 1)
                    (vectorIndex, shape) = (null, LaneShape.Scalar);
            });
        int count = last - first + 1,
            width = useVectors && inner.Length == 0 && vectorIndex is null && canVectorise(index)
                ? LaneShape.WidestVector
                : 1;
        while (width > 1 && width > count)
            width /= 2;
        Pass(first, first + count / width * width, width);
        Pass(first + count / width * width, last + 1, 1);
    }

    private void Assign(LoopStatement statement)
    {
        var value = Code.Let(
            (statement.Value.Op == Op.Sum ? Sum(statement.Value) : Straight(statement.Value)).Spread(shape)
        );
        foreach (var target in statement.Targets)
        {
            var (array, position) = Locate(target.Element, isTarget: true);
            bool inLanes = vectorIndex is not null && target.Element.HasFreeIndex(vectorIndex);
            var (amount, old) = (
                inLanes ? value : value.Total(),
                LaneValue.Load(array, position, inLanes ? shape : LaneShape.Scalar)
            );
            if (!target.Factor.Abs().IsOne)
                amount *= target.Factor.Abs().ToDouble();
            Code.Store(
                array,
                position,
                target.Write switch
                {
                    WriteMode.Add => target.Factor.Sign < 0 ? old - amount : old + amount,
                    WriteMode.Min => LaneValue.Min(old, amount),
                    _ => amount,
                }
            );
        }
    }

    // If the loop around it has no vectors, the sum's own innermost loop may.
    private LaneValue Sum(Expr sum)
    {
        var (indices, term) = LetGraph.Unwrap(sum);
        var totals = new Dictionary<LaneShape, LaneValue>();
        foreach (int size in vectorIndex is null && useVectors ? [1, 2, 4, 8] : new[] { shape.VectorSize })
        {
            if (size == shape.VectorSize || (size <= LaneShape.WidestVector && size <= indices[^1].Range.Count))
                totals[new(size, 1)] = Code.Let(((LaneValue)0).Spread(new LaneShape(size, 1)));
        }
        var used = new List<LaneValue>();
        bool fuses = useVectors && term.Op == Op.Mul && term.Args.Length > 1 && term.Args[^1].Op != Op.Pow;
        Loops(
            indices,
            index => ReadsInOrder(term, index),
            () =>
            {
                var total = totals[shape];
                used.Add(total);
                Code.Set(
                    total,
                    fuses
                        ? LaneValue.FusedMultiplyAdd(Straight(term / term.Args[^1]), Straight(term.Args[^1]), total)
                        : total + Straight(term)
                );
            }
        );
        return vectorIndex is not null
            ? used[0]
            : used.Distinct().Select(total => total.Total()).Aggregate((a, b) => a + b);
    }

    private LaneValue Straight(Expr e) => new ExprEmitter(Code, [e], throughLets: false, Read).Of(e);

    private LaneValue Read(Expr element)
    {
        var symbol = element.Symbol;
        if (symbol == Symbol.Time)
            return new(Time);
        if (symbol.Data is [var constant])
            return constant;
        if (symbol.Kind == SymbolKind.Index)
        {
            var value = new LaneValue(Expression.Convert(counters[symbol], typeof(double)));
            return symbol != vectorIndex
                ? value
                : value
                    + LaneValue.Load(
                        Expression.Constant(new double[] { 0, 1, 2, 3, 4, 5, 6, 7 }),
                        Expression.Constant(0),
                        shape
                    );
        }
        var (array, position) = Locate(element, isTarget: false);
        return LaneValue.Load(
            array,
            position,
            vectorIndex is not null && element.HasFreeIndex(vectorIndex) ? shape : LaneShape.Scalar
        );
    }

    private (Expression Array, Expression Position) Locate(Expr element, bool isTarget)
    {
        var symbol = element.Symbol;
        var (array, offset) =
            isTarget && results.Contains(symbol) ? (Result, results[symbol])
            : symbol.Data is { } data ? (Expression.Constant(data), 0)
            : symbol.Definition is not null ? (Scratch, scratch[symbol])
            : symbol.IsState ? (Y, memory.States[symbol])
            : ((Expression)Values, memory.Values[symbol]);
        if (element.Args.Length == 0)
            return (array, Expression.Constant(offset));
        if (box.Contains(element))
            return (array, Integer(ArrayLayout.Position(element) + offset));

        // An index can stray only where an 'if' or a guard discards what it reads, so any element will do there.
        var clamped = Expression.Call(
            new Func<int, int, int, int>(Math.Clamp).Method,
            Integer(ArrayLayout.Position(element)),
            Expression.Constant(0),
            Expression.Constant(symbol.Size - 1)
        );
        return (array, Expression.Add(clamped, Expression.Constant(offset)));
    }

    private Expression Integer(Expr e) =>
        e switch
        {
            { IsNumber: true, Number.AsInt: { } value } => Expression.Constant(value),
            { Op: Op.Ref, Symbol.Kind: SymbolKind.Index } => counters[e.Symbol],
            { Op: Op.Mul, Args: [{ Op: Op.Ref, Symbol.Kind: SymbolKind.Index } index], Number.AsInt: { } stride } =>
                Expression.Multiply(Integer(index), Expression.Constant(stride)),
            { Op: Op.Add }
                when Array.TrueForAll(e.Terms, term =>
                    term.Coefficient.IsInteger && term.Factors is [] or [{ Op: Op.Ref, Symbol.Kind: SymbolKind.Index }]
                ) => e.Terms.Select(Integer).Aggregate((a, b) => Expression.Add(a, b)),
            _ => Rounded(e),
        };

    private UnaryExpression Rounded(Expr e)
    {
        var (outerIndex, outerShape) = (vectorIndex, shape);
        (vectorIndex, shape) = (null, LaneShape.Scalar);
        var value = Straight(Functions.Floor[e + Expr.One / 2]);
        (vectorIndex, shape) = (outerIndex, outerShape);
        return Expression.Convert(value.Parts[0], typeof(int));
    }
}
