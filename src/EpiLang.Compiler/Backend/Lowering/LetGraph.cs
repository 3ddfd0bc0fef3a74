using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>The lets behind some statements. Every sum becomes a let of its own, so it is taken once and not once a stratum.</summary>
internal static class LetGraph
{
    /// <summary>After this, a sum stands only as the whole body of a let, and no function is left that others define.</summary>
    public static List<LoopStatement> Lift(IEnumerable<LoopStatement> statements)
    {
        var expanding = Functions.CreateExpander();
        var lets = new Dictionary<Symbol, Symbol>();
        var lifting = new Rewriter(
            (e, self) =>
            {
                Expr Inside(Expr body) =>
                    body.Op == Op.Sum ? Expr.Sum(body.Symbol, Inside(body.Args[0])) : self.Rewrite(body);
                if (e.Op == Op.Sum)
                    return Symbol.NewLet("sum", Inside(e));
                if (e.Let is not { } let)
                    return self.RewriteChildren(e);
                if (!lets.TryGetValue(e.Symbol, out var lifted))
                    lets[e.Symbol] = lifted =
                        Inside(let.Body) is var body && body == let.Body
                            ? e.Symbol
                            : Symbol.Let(e.Symbol.Name, let with { Body = body });
                return Expr.Ref(lifted, Array.ConvertAll(e.Args, self.Rewrite));
            }
        );
        Expr Of(Expr e) => lifting.Rewrite(expanding.Rewrite(e));
        return
        [
            .. statements.Select(statement =>
                statement with
                {
                    Guard = Of(statement.Guard),
                    Value = Of(statement.Value),
                    Targets = Array.ConvertAll(statement.Targets, target =>
                        target with
                        {
                            Element = Of(target.Element),
                        }
                    ),
                }
            ),
        ];
    }

    /// <summary>Each after those that it reads.</summary>
    public static List<Symbol> LetsOf(IEnumerable<LoopStatement> statements) =>
        Expr.SymbolsRead(
                statements.SelectMany(statement =>
                    statement
                        .Targets.SelectMany(target => target.Element.Args)
                        .Append(statement.Guard)
                        .Append(statement.Value)
                )
            )
            .FindAll(symbol => symbol.Definition is not null);

    public static LoopStatement Computing(Symbol let) =>
        LoopStatement.Defining(
            let,
            let.Definition ?? throw new ArgumentException("Only a let has a definition.", nameof(let))
        );

    /// <summary>The indices of a sum, or of sums directly inside each other, and what is added.</summary>
    public static (Symbol[] Indices, Expr Term) Unwrap(Expr value)
    {
        var indices = new List<Symbol>();
        for (; value.Op == Op.Sum; value = value.Args[0])
            indices.Add(value.Symbol);
        return ([.. indices], value);
    }
}
