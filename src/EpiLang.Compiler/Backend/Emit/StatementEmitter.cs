using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Writes one statement as loops over arrays, so that its code does not grow with the number of strata.
/// The innermost loop uses SIMD vectors where it can.
/// </summary>
internal sealed class StatementEmitter
{
    private readonly CodeBuilder code;
    private readonly RoutineParameters parameters;
    private readonly LoopStatement statement;
    private readonly bool usesVectors;
    private readonly LoopNest loops;
    private readonly ElementEmitter elements;

    public StatementEmitter(CodeBuilder code, RoutineParameters parameters, LoopStatement statement, bool usesVectors)
    {
        this.code = code;
        this.parameters = parameters;
        this.statement = statement;
        this.usesVectors = usesVectors;
        loops = new LoopNest(code, new IndexBox(statement.Guard), usesVectors);
        elements = new ElementEmitter(code, parameters, loops);
    }

    public void WriteLoops() => loops.Write(statement.Indices, CanVectorise, WriteGuardedAssignments);

    /// <summary>Writes only the element at this position in the family. The statement must have no guard.</summary>
    public void WriteOneElement(Expression position)
    {
        loops.SetIndicesAt(statement.Indices, position);
        WriteAssignments();
    }

    private bool CanVectorise(Symbol index) =>
        !statement.IsSequential
        && !loops.Ranges.RemainingGuard.HasFreeIndex(index)
        && loops.ReadsContiguously(statement.Value, index)
        && Array.TrueForAll(statement.Targets, target => AcceptsVectors(target, index));

    /// <summary>A target takes either an element from each lane, or the sum of all lanes.</summary>
    private bool AcceptsVectors(WriteTarget target, Symbol index) =>
        target.Element.HasFreeIndex(index) ? loops.IsContiguous(target.Element, index) : target.Mode == WriteMode.Add;

    private void WriteGuardedAssignments()
    {
        var guard = loops.Ranges.RemainingGuard;
        if (guard == Expr.True)
            WriteAssignments();
        else
            code.If(elements.Emit(guard), WriteAssignments);
    }

    private void WriteAssignments()
    {
        var value = statement.Value.Op == Op.Sum ? EmitSum(statement.Value) : elements.Emit(statement.Value);
        var variable = code.NewVariable(value.Broadcast(loops.Shape));
        foreach (var target in statement.Targets)
            WriteToTarget(target, variable);
    }

    private void WriteToTarget(WriteTarget target, LaneValue value)
    {
        var storage = parameters.StorageToWrite(target.Element.Symbol);
        var position = elements.PositionOf(target.Element, storage);
        var current = LaneValue.Load(storage.Array, position, loops.ShapeOf(target.Element));

        var amount = loops.DiffersByLane(target.Element) ? value : value.SumOfLanes();
        var multiple = target.Factor.Abs();
        if (!multiple.IsOne)
            amount *= multiple.ToDouble();

        var updated = target.Mode switch
        {
            WriteMode.Add => target.Factor.Sign < 0 ? current - amount : current + amount,
            WriteMode.Min => LaneValue.Min(current, amount),
            _ => amount,
        };
        code.Store(storage.Array, position, updated);
    }

    /// <summary>If no loop around the sum is vectorised, its own innermost loop may be.</summary>
    private LaneValue EmitSum(Expr sum)
    {
        var (indices, term) = LetGraph.UnwrapSums(sum);
        var totalsByShape = DeclareTotals(innermostIndex: indices[^1]);
        var usedTotals = new List<LaneValue>();

        void WriteAddition()
        {
            var total = totalsByShape[loops.Shape];
            code.Assign(total, EmitAddition(total, term));
            if (!usedTotals.Contains(total))
                usedTotals.Add(total);
        }
        loops.Write(indices, index => loops.ReadsContiguously(term, index), WriteAddition);

        bool hasSumInEachLane = loops.VectorIndex is not null;
        if (hasSumInEachLane)
            return usedTotals[0];
        return usedTotals.Select(total => total.SumOfLanes()).Aggregate((a, b) => a + b);
    }

    /// <summary>Declares a running total for each width of vector that the sum's loops might use.</summary>
    private Dictionary<LaneShape, LaneValue> DeclareTotals(Symbol innermostIndex)
    {
        var totals = new Dictionary<LaneShape, LaneValue> { [loops.Shape] = NewTotal(loops.Shape) };
        if (!loops.AreVectorsAvailable)
            return totals;

        int maxWidth = Math.Min(LaneShape.WidestVector, innermostIndex.Range.Count);
        for (int width = 2; width <= maxWidth; width *= 2)
        {
            var shape = new LaneShape(width, Vectors: 1);
            totals[shape] = NewTotal(shape);
        }
        return totals;
    }

    private LaneValue NewTotal(LaneShape shape) => code.NewVariable(LaneValue.Zero.Broadcast(shape));

    private LaneValue EmitAddition(LaneValue total, Expr term)
    {
        bool canFuse = usesVectors && term is { Op: Op.Mul, Args: [_, .., { Op: not Op.Pow }] };
        if (!canFuse)
            return total + elements.Emit(term);

        var lastFactor = term.Args[^1];
        return LaneValue.FusedMultiplyAdd(elements.Emit(term / lastFactor), elements.Emit(lastFactor), total);
    }
}
