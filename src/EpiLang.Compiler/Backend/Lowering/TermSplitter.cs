using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Makes expressions linear in whatever reads a mode, by moving each part that is not linear into a term of its own.
/// A sum over all regions so gives a term for each region, which reads the modes of that region alone.
/// </summary>
internal sealed class TermSplitter
{
    /// <summary>Marks whatever reads a mode or a term.</summary>
    public const Depends Switched = Depends.Direction;

    private readonly Rewriter rewriter;

    public TermSplitter() => rewriter = new Rewriter((part, _) => SplitPart(part));

    /// <summary>The statements that set the terms found so far, each to a family of its own.</summary>
    public List<LoopStatement> Terms { get; } = [];

    /// <summary>A mode or a term. It lies after the state, and varies from call to call as the time does.</summary>
    public static Symbol NewInput(string name, Symbol[] indices) =>
        new(name, SymbolKind.State, Array.ConvertAll(indices, index => index.Range))
        {
            Depends = Switched | Depends.Time,
        };

    public Expr Split(Expr expression) => rewriter.Rewrite(expression);

    private Expr SplitPart(Expr part)
    {
        if (!part.DependsOn(Switched))
            return part;
        if (IsLinear(part))
            return rewriter.RewriteThroughLets(part);

        var term = NewInput("term", part.FreeIndices).At(part.FreeIndices);
        Terms.Add(LoopStatement.Set(term, part.FreeIndices, part));
        return term;
    }

    /// <summary>Whether the outermost operation is linear in those of its arguments that read a mode.</summary>
    private static bool IsLinear(Expr part) =>
        part.Op switch
        {
            Op.Add or Op.Sum => true,
            Op.Mul => part.Args.Count(IsSwitched) == 1,
            Op.If => !IsSwitched(part.Args[0]),
            Op.Ref => part.Let is not null && !part.Args.Any(IsSwitched),
            _ => false,
        };

    private static bool IsSwitched(Expr part) => part.DependsOn(Switched);
}
