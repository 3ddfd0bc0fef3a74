using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Differentiates statements into a <see cref="SparseJacobian"/>. Lets are not written out: they get rows and columns
/// of their own, after those of the states, so that a sum over all strata leaves the matrix sparse.
/// </summary>
internal sealed class JacobianCompiler
{
    private readonly List<LoopStatement> statements;
    private readonly ArrayLayout lets;
    private readonly Depends through;

    private JacobianCompiler(List<LoopStatement> statements, ArrayLayout lets, Depends through)
    {
        this.statements = statements;
        this.lets = lets;
        this.through = through;
    }

    /// <summary>The number of states and elements of lets together.</summary>
    public int Size => lets.End;

    /// <param name="statements">What to differentiate.</param>
    /// <param name="through">Whatever changes with this is a variable to differentiate by.</param>
    /// <param name="states">The states, which take the first rows and columns.</param>
    public static JacobianCompiler Create(IEnumerable<LoopStatement> statements, Depends through, ArrayLayout states)
    {
        var lifted = LetGraph.LiftSums(statements);
        var varyingLets = LetGraph.LetsReadBy(lifted).Where(let => (let.Depends & through) != 0);
        return new JacobianCompiler(lifted, ArrayLayout.Of(varyingLets, start: states.End), through);
    }

    /// <summary>Differentiates a routine's results. Their rows follow those of the states and lets.</summary>
    public static SparseJacobian CompileForResults(
        RoutineSource source,
        Depends through,
        ArrayLayout states,
        RoutineEmitter routines
    )
    {
        var jacobian = Create(source.Statements, through, states);
        return jacobian.Compile(routines, OffsetOf);

        int OffsetOf(Symbol family) =>
            source.Results.Contains(family) ? jacobian.Size + source.Results[family] : states[family];
    }

    /// <param name="routines">Emits the routine that computes the entries.</param>
    /// <param name="offsetOf">Gives the first row of a target, or first column of a variable, that is no let.</param>
    public SparseJacobian Compile(RoutineEmitter routines, Func<Symbol, int> offsetOf)
    {
        var entries = new RoutineSource { IsInStepLoop = true };
        var rows = new List<int>();
        var columns = new List<int>();

        var letStatements = lets.Symbols.Select(LetGraph.StatementFor);
        foreach (var dependence in Dependence.FindAll(letStatements.Concat(statements), through))
        {
            var slope = dependence.Slope();
            if (slope.IsZero)
                continue;

            entries.AddResult(dependence.Indices, slope, dependence.Guard);
            int[] entryColumns = dependence.Columns(OffsetInMatrix);
            int[] entryRows = dependence.Rows(OffsetInMatrix);
            DropEntriesWithoutColumn(entryRows, entryColumns);
            rows.AddRange(entryRows);
            columns.AddRange(entryColumns);
        }
        return new SparseJacobian(Size, [.. rows], [.. columns], routines.CompileLazily(() => entries));

        int OffsetInMatrix(Symbol family) => lets.Contains(family) ? lets[family] : offsetOf(family);
    }

    // The runtime skips an entry by its row alone.
    private static void DropEntriesWithoutColumn(int[] rows, int[] columns)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            if (columns[k] == Addresses.None)
                rows[k] = Addresses.None;
        }
    }
}
