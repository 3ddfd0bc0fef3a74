namespace EpiLang.Compiler.Symbolic.Expressions;

// This part lists and replaces the parts of an expression.
internal sealed partial class Expr
{
    /// <summary>Each distinct part of the roots, children first. It can include the bodies of lets.</summary>
    public static List<Expr> Subexpressions(IEnumerable<Expr> roots, bool throughLets)
    {
        var seen = new HashSet<Expr>();
        var parts = new List<Expr>();
        foreach (var root in roots)
            Visit(root);
        return parts;

        void Visit(Expr part)
        {
            if (!seen.Add(part))
                return;

            if (throughLets && part.Let is { } let)
                Visit(let.Body);
            foreach (var arg in part.Args)
                Visit(arg);
            parts.Add(part);
        }
    }

    /// <summary>The symbols that the roots read, each after those from which it is computed.</summary>
    public static List<Symbol> SymbolsRead(params IEnumerable<Expr> roots)
    {
        var references = Subexpressions(roots, throughLets: true).Where(part => part.Op == Op.Ref);
        return [.. references.Select(reference => reference.Symbol).Distinct()];
    }

    /// <summary>Replaces parts and simplifies. The bodies of lets are left unchanged.</summary>
    public Expr Substitute(IReadOnlyDictionary<Expr, Expr> replacements)
    {
        return new Rewriter(Replace).Rewrite(this);

        Expr Replace(Expr part, Rewriter rewriter) =>
            replacements.TryGetValue(part, out var replacement) ? replacement : rewriter.RewriteChildren(part);
    }

    public Expr Substitute(Expr part, Expr replacement) =>
        Substitute(new Dictionary<Expr, Expr> { [part] = replacement });

    /// <summary>The same operation on other arguments, simplified again.</summary>
    public Expr WithArgs(Expr[] args)
    {
        if (Args.SequenceEqual(args))
            return this;

        return Op switch
        {
            Op.Ref => Ref(Symbol, args),
            Op.Pow => Pow(args[0], args[1]),
            Op.Mul => Mul([Number, .. args]),
            Op.Add => Add([Number, .. args]),
            Op.Call => Call(Function, args),
            Op.Sum => Sum(Symbol, args[0]),
            Op.If => If(args[0], args[1], args[2]),
            Op.And => And(args),
            Op.Or => Or(args),
            Op.Not => Not(args[0]),
            _ => Compare(Op, args[0], args[1]),
        };
    }
}
