using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Compiles the statements of a routine, and the lets that they read, to delegates.</summary>
internal sealed class RoutineEmitter(MemoryLayout memory)
{
    /// <summary>
    /// A routine is split into methods of about this many expression nodes. The JIT's time grows faster than a method's
    /// length, and past some size it stops optimising.
    /// </summary>
    private const int MaxNodesPerMethod = 1500;

    public Lazy<Routine> CompileLazily(Func<RoutineSource> source) => LargeStack.Lazy(() => Compile(source()));

    public Routine Compile(RoutineSource source)
    {
        var statements = LetGraph.LiftSums(source.Statements);
        if (source.IsInStepLoop)
            statements = HoistInvariants(statements);
        var lets = ArrayLayout.Of(LetGraph.LetsReadBy(statements));

        // In the step loop, a let that depends on parameters alone is computed ahead, by the routine's Prepare.
        var preparedLets = source.IsInStepLoop ? lets.Symbols.Where(IsInvariant).ToList() : [];
        var bodyStatements = source.ComputesLetsOnDemand
            ? WithLetsOnDemand(statements, preparedLets)
            : WithLetsFirst(statements, lets, preparedLets);

        var body = CompileStatements(bodyStatements, lets, source);
        if (AddsToResults(statements, source.Results))
            body = ClearingResultsFirst(body, source.Results.End);

        RoutineBody? prepare = null;
        if (preparedLets.Count > 0)
            prepare = CompileStatements(preparedLets.ConvertAll(LetGraph.StatementFor), lets, source);
        return new Routine(source.Results.End, lets.End, prepare, body);
    }

    /// <summary>Compiles the values, and the lets that they read, as cells that are computed one by one.</summary>
    public RateGraph CompileRateGraph(IEnumerable<Definition> values)
    {
        var statements = values.Select(value => new LoopStatement(value.Indices, Expr.True, value.Body)).ToList();
        return RateGraphEmitter.Compile(memory, HoistInvariants(LetGraph.LiftSums(statements)));
    }

    private static List<LoopStatement> HoistInvariants(List<LoopStatement> statements)
    {
        var hoister = Hoister.IntoLets();
        var hoisted = new List<LoopStatement>();
        foreach (var statement in statements)
        {
            var innermostIndex = statement.Indices.LastOrDefault();
            hoisted.Add(statement with { Value = hoister.Hoist(statement.Value, innermostIndex) });
        }
        return hoisted;
    }

    private static bool IsInvariant(Symbol let) => (let.Depends & Depends.Varying) == 0;

    private static List<LoopStatement> WithLetsFirst(
        List<LoopStatement> statements,
        ArrayLayout lets,
        List<Symbol> preparedLets
    ) => [.. lets.Symbols.Except(preparedLets).Select(LetGraph.StatementFor), .. statements];

    /// <summary>Computes each let just before the first statement that reads it.</summary>
    private static List<LoopStatement> WithLetsOnDemand(List<LoopStatement> statements, List<Symbol> preparedLets)
    {
        var computedLets = new HashSet<Symbol>(preparedLets);
        var ordered = new List<LoopStatement>();
        foreach (var statement in statements)
        {
            foreach (var let in LetGraph.LetsReadBy([statement]))
            {
                if (computedLets.Add(let))
                    ordered.Add(LetGraph.StatementFor(let));
            }
            ordered.Add(statement);
        }
        return ordered;
    }

    /// <summary>Returns a multicast delegate, which calls the generated methods in order.</summary>
    private RoutineBody CompileStatements(List<LoopStatement> statements, ArrayLayout lets, RoutineSource source)
    {
        RoutineBody? methods = null;
        foreach (var group in SplitIntoMethods(statements))
            methods += CompileMethod(group, lets, source);
        return methods ?? ((_, _, _, _, _) => { });
    }

    private static List<List<LoopStatement>> SplitIntoMethods(List<LoopStatement> statements)
    {
        var methods = new List<List<LoopStatement>>();
        long nodesInLastMethod = 0;
        foreach (var statement in statements)
        {
            if (methods.Count == 0 || nodesInLastMethod >= MaxNodesPerMethod)
            {
                methods.Add([]);
                nodesInLastMethod = 0;
            }
            methods[^1].Add(statement);
            nodesInLastMethod += EstimateNodes(statement);
        }
        return methods;
    }

    /// <summary>A rough size of the statement's code, which grows with its targets and its loops.</summary>
    private static long EstimateNodes(LoopStatement statement)
    {
        long nodesWithoutIndices = statement.Value.TreeSize + 2L * statement.Targets.Length;
        return nodesWithoutIndices * (1 + 2 * statement.Indices.Length);
    }

    private RoutineBody CompileMethod(List<LoopStatement> statements, ArrayLayout lets, RoutineSource source)
    {
        // Vectors change the order of a sum. Only the step loop has them, so other results are the same everywhere.
        bool usesVectors = source.IsInStepLoop;
        var code = new CodeBuilder();
        var parameters = new RoutineParameters(memory, lets, source.Results);
        var body = code.BuildBlock(() =>
        {
            foreach (var statement in statements)
                new StatementEmitter(code, parameters, statement, usesVectors).WriteLoops();
        });

        ParameterExpression[] signature =
        [
            parameters.Time,
            parameters.Y,
            parameters.Values,
            parameters.Scratch,
            parameters.Result,
        ];
        return Expression.Lambda<RoutineBody>(body, signature).Compile();
    }

    private static bool AddsToResults(List<LoopStatement> statements, ArrayLayout results) =>
        statements
            .SelectMany(statement => statement.Targets)
            .Any(target => target.Mode == WriteMode.Add && results.Contains(target.Element.Symbol));

    private static RoutineBody ClearingResultsFirst(RoutineBody body, int resultSize) =>
        (t, y, values, scratch, result) =>
        {
            Array.Clear(result, 0, resultSize);
            body(t, y, values, scratch, result);
        };
}
