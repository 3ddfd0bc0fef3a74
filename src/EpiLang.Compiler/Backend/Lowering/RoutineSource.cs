using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// What a routine does, before it is emitted. A statement whose target is among the results writes to the result
/// array. Any other statement changes the run's state or values.
/// </summary>
internal sealed class RoutineSource
{
    public List<LoopStatement> Statements { get; init; } = [];

    public ArrayLayout Results { get; init; } = new();

    /// <summary>Whether it runs in the step loop, and so is worth rearranging at the price of the last bit.</summary>
    public bool IsInStepLoop { get; init; }

    /// <summary>
    /// Whether each let is computed just before the first statement that reads it, and so sees what earlier statements
    /// wrote. Otherwise all lets are computed before the first statement.
    /// </summary>
    public bool ComputesLetsOnDemand { get; init; }

    /// <summary>The routine whose results are these families, in order.</summary>
    public static RoutineSource Returning(IEnumerable<Definition> values)
    {
        var source = new RoutineSource();
        foreach (var value in values)
            source.AddResult(value.Indices, value.Body);
        return source;
    }

    /// <summary>The routine whose results are these scalars, in order.</summary>
    public static RoutineSource Returning(IEnumerable<Expr> values) =>
        Returning(values.Select(value => new Definition([], value)));

    /// <summary>Appends a family to the results, with the statement that sets it, and returns the family.</summary>
    public Symbol AddResult(Symbol[] indices, Expr value, Expr? guard = null)
    {
        var dimensions = Array.ConvertAll(indices, index => index.Range);
        var result = new Symbol("result", SymbolKind.Result, dimensions);
        Results.Add(result);
        Statements.Add(LoopStatement.Set(result.At(indices), indices, value, guard));
        return result;
    }

    public Symbol AddResult(Expr value) => AddResult(indices: [], value);
}
