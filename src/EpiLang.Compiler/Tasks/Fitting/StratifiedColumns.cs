using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// Gives each observation its own symbols for the columns that it reads, with an element for each of its strata. A
/// model writes column("tested") as one number, but each stratum has its own row, and one evaluation serves them all.
/// </summary>
internal static class StratifiedColumns
{
    public static CheckedModel Apply(CheckedModel model) =>
        model with
        {
            Observations = [.. model.Observations.Select(Stratify)],
        };

    private static Observation Stratify(Observation observation)
    {
        var dimensions = Array.ConvertAll(observation.Indices, index => index.Range);
        var families = new Dictionary<Symbol, Symbol>();
        foreach (var scalar in observation.ColumnSymbols)
            families[scalar] = new Symbol(scalar.Name, scalar.Kind, dimensions) { Depends = scalar.Depends };

        var rewriter = new Rewriter(Replace);
        return observation with
        {
            Arguments = Array.ConvertAll(observation.Arguments, rewriter.Rewrite),
            ColumnSymbols = [.. observation.ColumnSymbols.Select(scalar => families[scalar])],
        };

        Expr Replace(Expr expression, Rewriter self)
        {
            if (!expression.DependsOn(Depends.DataRow))
                return expression;

            // A let cannot read the observation's indices, so its body takes its place.
            if (expression.Let is { } let)
                return self.Rewrite(let.At(expression.Args));
            if (expression.Op == Op.Ref && families.TryGetValue(expression.Symbol, out var family))
                return family.At(observation.Indices);
            return self.RewriteChildren(expression);
        }
    }
}
