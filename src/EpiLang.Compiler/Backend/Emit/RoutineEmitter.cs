using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Programs to delegates.</summary>
internal sealed class RoutineEmitter(MemoryLayout memory)
{
    // The JIT's time grows faster than a method's length, and past some size it stops optimising.
    private const int PartsPerMethod = 1500,
        LetsPerMethod = 32;

    public Lazy<Routine> CompileLazily(Func<RoutineSource> program) => LargeStack.Lazy(() => Compile(program()));

    public Routine Compile(RoutineSource program)
    {
        var statements = Prepared(program.Statements, program.IsInStepLoop);
        var scratch = ArrayLayout.Of(LetGraph.LetsOf(statements));
        var early = scratch.Symbols.Where(let => program.IsInStepLoop && (let.Depends & Depends.Varying) == 0).ToList();
        var written = new HashSet<Symbol>(early);
        var body = new List<LoopStatement>();
        if (!program.ComputesLetsOnDemand)
            body.AddRange(scratch.Symbols.Where(written.Add).Select(LetGraph.Computing));
        foreach (var statement in statements)
        {
            if (program.ComputesLetsOnDemand)
                body.AddRange(LetGraph.LetsOf([statement]).Where(written.Add).Select(LetGraph.Computing));
            body.Add(statement);
        }

        bool accumulates = statements.Exists(statement =>
            Array.Exists(statement.Targets, target =>
                target.Write == WriteMode.Add && program.Results.Contains(target.Element.Symbol)
            )
        );
        var run = Methods(body, scratch, program);
        int size = program.Results.End;
        return new Routine(
            size,
            scratch.End,
            early.Count == 0 ? null : Methods([.. early.Select(LetGraph.Computing)], scratch, program),
            !accumulates
                ? run
                : (t, y, values, work, result) =>
                {
                    Array.Clear(result, 0, size);
                    run(t, y, values, work, result);
                }
        );
    }

    /// <summary>These values as cells that can be computed one at a time, after those of the lets that they read.</summary>
    public RateGraph CompileGraph(IEnumerable<Definition> values)
    {
        var roots = Prepared(
            [.. values.Select(value => new LoopStatement(value.Indices, Expr.True, value.Body))],
            hot: true
        );
        var cells = ArrayLayout.Of([
            .. LetGraph.LetsOf(roots),
            .. roots.Select(root => Symbol.Let("cell", new Definition(root.Indices, root.Value))),
        ]);
        var bodies = new CellBody[cells.End];
        foreach (var group in cells.Symbols.Chunk(LetsPerMethod))
        {
            var body = CellMethod(group, cells);
            bodies.AsSpan(cells[group[0]], group.Sum(let => let.Size)).Fill(body);
        }

        int states = memory.States.End;
        var readers = new List<int>?[states + cells.End];
        foreach (var dependence in Dependence.Of(cells.Symbols.Select(LetGraph.Computing)))
        {
            int[] rows = dependence.Rows(let => cells[let]),
                columns = dependence.Columns(read => read.IsState ? memory.States[read] : states + cells[read]);
            for (int k = 0; k < rows.Length; k++)
            {
                if (columns[k] >= 0)
                    (readers[columns[k]] ??= []).Add(rows[k]);
            }
        }
        return new RateGraph(
            cells.End,
            (cell, t, y, given, all) => bodies[cell](cell, t, y, given, all),
            Array.ConvertAll(readers, list => list?.Distinct().ToArray() ?? [])
        );
    }

    private static List<LoopStatement> Prepared(List<LoopStatement> statements, bool hot)
    {
        var lifted = LetGraph.Lift(statements);
        if (!hot)
            return lifted;
        var hoister = Hoister.IntoLets();
        return lifted.ConvertAll(statement =>
            statement with
            {
                Value = hoister.Of(statement.Value, statement.Indices.LastOrDefault()),
            }
        );
    }

    private CellBody CellMethod(Symbol[] lets, ArrayLayout cells)
    {
        var loops = new LoopEmitter(memory, cells, new ArrayLayout(), useVectors: true);
        var cell = Expression.Parameter(typeof(int), "cell");
        Expression Among(Symbol[] some) =>
            some is [var let]
                ? loops.Code.Block(() =>
                    loops.EmitOne(LetGraph.Computing(let), Expression.Subtract(cell, Expression.Constant(cells[let])))
                )
                : Expression.IfThenElse(
                    Expression.LessThan(cell, Expression.Constant(cells[some[some.Length / 2]])),
                    Among(some[..(some.Length / 2)]),
                    Among(some[(some.Length / 2)..])
                );
        return Expression
            .Lambda<CellBody>(Among(lets), cell, loops.Time, loops.Y, loops.Values, loops.Scratch)
            .Compile();
    }

    private RoutineBody Methods(List<LoopStatement> statements, ArrayLayout scratch, RoutineSource program)
    {
        RoutineBody? all = null;
        for (int next = 0; next < statements.Count; )
        {
            // Vectors change the order of a sum, so only hot code has them: other results are the same on every machine.
            var loops = new LoopEmitter(memory, scratch, program.Results, useVectors: program.IsInStepLoop);
            var block = loops.Code.Block(() =>
            {
                for (long parts = 0; next < statements.Count && parts < PartsPerMethod; next++)
                {
                    loops.Emit(statements[next]);
                    parts +=
                        (statements[next].Value.TreeSize + 2L * statements[next].Targets.Length)
                        * (1 + 2 * statements[next].Indices.Length);
                }
            });
            all += Expression
                .Lambda<RoutineBody>(block, loops.Time, loops.Y, loops.Values, loops.Scratch, loops.Result)
                .Compile();
        }
        return all ?? ((_, _, _, _, _) => { });
    }
}
