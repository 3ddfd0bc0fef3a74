using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>Arranges the lets that statements read, so that each can be computed by a statement of its own.</summary>
internal static class LetGraph
{
    /// <summary>
    /// Moves every sum into a let of its own, so that it is taken once and not once for each stratum that reads it.
    /// Afterwards a sum stands only as the whole body of a let. Functions that have an expansion are expanded too.
    /// </summary>
    public static List<LoopStatement> LiftSums(IEnumerable<LoopStatement> statements)
    {
        var lifter = new SumLifter();
        return [.. statements.Select(lifter.LiftStatement)];
    }

    /// <summary>The lets that the statements read, directly or not, each after those that it reads itself.</summary>
    public static List<Symbol> LetsReadBy(IEnumerable<LoopStatement> statements)
    {
        var expressionsRead = new List<Expr>();
        foreach (var statement in statements)
        {
            foreach (var target in statement.Targets)
                expressionsRead.AddRange(target.Element.Args);
            expressionsRead.Add(statement.Guard);
            expressionsRead.Add(statement.Value);
        }
        return Expr.SymbolsRead(expressionsRead).FindAll(symbol => symbol.Definition is not null);
    }

    /// <summary>The statement that computes every element of a let.</summary>
    public static LoopStatement StatementFor(Symbol let)
    {
        if (let.Definition is null)
            throw new ArgumentException("Only a let has a definition.", nameof(let));

        return LoopStatement.Defining(let, let.Definition);
    }

    /// <summary>Takes apart sums that stand directly inside each other. Any other value is its own term.</summary>
    public static NestedSum UnwrapSums(Expr value)
    {
        var indices = new List<Symbol>();
        var term = value;
        while (term.Op == Op.Sum)
        {
            indices.Add(term.Symbol);
            term = term.Args[0];
        }
        return new NestedSum([.. indices], term);
    }

    /// <summary>Remembers what it has lifted, so that statements that share a sum also share its let.</summary>
    private sealed class SumLifter
    {
        private readonly Rewriter expander = Functions.CreateExpander();
        private readonly Dictionary<Symbol, Symbol> liftedLets = [];
        private readonly Rewriter rewriter;

        public SumLifter() => rewriter = new Rewriter((part, _) => LiftPart(part));

        public LoopStatement LiftStatement(LoopStatement statement) =>
            statement with
            {
                Guard = ExpandAndLift(statement.Guard),
                Value = ExpandAndLift(statement.Value),
                Targets = Array.ConvertAll(statement.Targets, LiftTarget),
            };

        private WriteTarget LiftTarget(WriteTarget target) => target with { Element = ExpandAndLift(target.Element) };

        private Expr ExpandAndLift(Expr expression) => rewriter.Rewrite(expander.Rewrite(expression));

        private Expr LiftPart(Expr part)
        {
            if (part.Op == Op.Sum)
                return Symbol.NewLet("sum", LiftInsideBody(part));
            if (part.Let is not { } definition)
                return rewriter.RewriteChildren(part);

            var let = LiftInsideLet(part.Symbol, definition);
            return Expr.Ref(let, Array.ConvertAll(part.Args, rewriter.Rewrite));
        }

        private Symbol LiftInsideLet(Symbol let, Definition definition)
        {
            if (liftedLets.TryGetValue(let, out var cached))
                return cached;

            var body = LiftInsideBody(definition.Body);
            var lifted = body == definition.Body ? let : Symbol.Let(let.Name, definition with { Body = body });
            liftedLets[let] = lifted;
            return lifted;
        }

        /// <summary>The outermost sums stay, since they are the whole body of a let.</summary>
        private Expr LiftInsideBody(Expr body) =>
            body.Op == Op.Sum ? Expr.Sum(body.Symbol, LiftInsideBody(body.Args[0])) : rewriter.Rewrite(body);
    }
}

/// <summary>A term that is added up over any number of indices, outermost first.</summary>
internal sealed record NestedSum(Symbol[] Indices, Expr Term);
