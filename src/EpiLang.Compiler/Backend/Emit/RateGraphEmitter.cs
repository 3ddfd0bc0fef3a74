using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Compiles a <see cref="RateGraph"/>, with which a jump recomputes only the rates that it changes.
/// Each element of a let or of a rate is a cell, and comes after the cells that it reads.
/// </summary>
internal sealed class RateGraphEmitter
{
    /// <summary>The JIT's time grows faster than a method's length, and past some size it stops optimising.</summary>
    private const int MaxFamiliesPerMethod = 32;

    private readonly MemoryLayout memory;
    private readonly ArrayLayout cells;

    private RateGraphEmitter(MemoryLayout memory, ArrayLayout cells)
    {
        this.memory = memory;
        this.cells = cells;
    }

    /// <param name="memory">The layout of the state and of the values.</param>
    /// <param name="rates">A lifted statement without targets for each family of rates.</param>
    public static RateGraph Compile(MemoryLayout memory, List<LoopStatement> rates)
    {
        var cells = ArrayLayout.Of(LetGraph.LetsReadBy(rates));
        foreach (var rate in rates)
            cells.Add(Symbol.Let("cell", new Definition(rate.Indices, rate.Value)));

        var emitter = new RateGraphEmitter(memory, cells);
        return new RateGraph(cells.End, emitter.CompileCells(), emitter.FindReaders());
    }

    private CellBody CompileCells()
    {
        var methodOfCell = new CellBody[cells.End];
        foreach (var families in cells.Symbols.Chunk(MaxFamiliesPerMethod))
        {
            int firstCell = cells[families[0]];
            int cellCount = families.Sum(family => family.Size);
            methodOfCell.AsSpan(firstCell, cellCount).Fill(CompileMethod(families));
        }
        return (cell, t, y, values, cellValues) => methodOfCell[cell](cell, t, y, values, cellValues);
    }

    private CellBody CompileMethod(Symbol[] families)
    {
        var cell = Expression.Parameter(typeof(int), "cell");
        var parameters = new RoutineParameters(memory, lets: cells, results: new ArrayLayout());
        var body = EmitBinarySearch(families, cell, parameters);
        return Expression
            .Lambda<CellBody>(body, cell, parameters.Time, parameters.Y, parameters.Values, parameters.Scratch)
            .Compile();
    }

    /// <summary>Emits nested branches that find the cell's family, and then compute the cell.</summary>
    private Expression EmitBinarySearch(Symbol[] families, Expression cell, RoutineParameters parameters)
    {
        if (families is [var family])
            return EmitCell(family, cell, parameters);

        int middle = families.Length / 2;
        var isInFirstHalf = Expression.LessThan(cell, Expression.Constant(cells[families[middle]]));
        var firstHalf = EmitBinarySearch(families[..middle], cell, parameters);
        var secondHalf = EmitBinarySearch(families[middle..], cell, parameters);
        return Expression.IfThenElse(isInFirstHalf, firstHalf, secondHalf);
    }

    private BlockExpression EmitCell(Symbol family, Expression cell, RoutineParameters parameters)
    {
        var code = new CodeBuilder();
        var emitter = new StatementEmitter(code, parameters, LetGraph.StatementFor(family), usesVectors: true);
        var positionInFamily = Expression.Subtract(cell, Expression.Constant(cells[family]));
        return code.BuildBlock(() => emitter.WriteOneElement(positionInFamily));
    }

    /// <summary>For each state and then each cell, the cells that read it.</summary>
    private int[][] FindReaders()
    {
        int stateCount = memory.States.End;
        var readers = new List<int>?[stateCount + cells.End];
        foreach (var dependence in Dependence.FindAll(cells.Symbols.Select(LetGraph.StatementFor)))
        {
            int[] readingCells = dependence.Rows(family => cells[family]);
            int[] sources = dependence.Columns(family =>
                family.IsState ? memory.States[family] : stateCount + cells[family]
            );
            for (int k = 0; k < readingCells.Length; k++)
            {
                // A negative position marks an element that is out of range or outside the guard.
                if (sources[k] < 0)
                    continue;

                var readersOfSource = readers[sources[k]] ?? [];
                readersOfSource.Add(readingCells[k]);
                readers[sources[k]] = readersOfSource;
            }
        }
        return Array.ConvertAll(readers, list => list?.Distinct().ToArray() ?? []);
    }
}
