using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Expressions whose costly terms of time alone, such as the cosine of a season, are computed ahead of the rest.
/// Such a function is called lane by lane. But runs with fixed steps mostly keep pace, and then one call serves all.
/// </summary>
internal sealed class TimeTerms
{
    private readonly List<Expr> terms = [];

    /// <summary>The symbol that stands for each term in the <see cref="expressions"/>.</summary>
    private readonly List<Expr> placeholders = [];

    private Expr[] expressions = [];

    private TimeTerms() { }

    public static TimeTerms Separate(Expr[] expressions)
    {
        var separated = new TimeTerms();
        separated.expressions = Array.ConvertAll(expressions, new Rewriter(separated.ReplaceTerms).Rewrite);
        return separated;
    }

    /// <summary>Writes the code that computes each expression into a new variable.</summary>
    /// <param name="space">The kernel.</param>
    /// <param name="read">Gives the time, a state or a constant.</param>
    public LaneValue[] Evaluate(StateSpace space, Func<Expr, LaneValue> read)
    {
        var termValues = EvaluateTerms(space, read);
        var results = Array.ConvertAll(expressions, _ => space.Code.NewUnassignedVariable(space.Shape));
        space.Code.Scope(() => Assign(space.Code, results, expressions, ReadTermOrInput));
        return results;

        LaneValue ReadTermOrInput(Expr element)
        {
            int term = placeholders.IndexOf(element);
            return term >= 0 ? termValues[term] : read(element);
        }
    }

    private Expr ReplaceTerms(Expr part, Rewriter rewriter)
    {
        if (!part.DependsOn(Depends.Time))
            return part;
        if (part.DependsOn(Depends.State) || !IsCostly(part))
            return rewriter.RewriteThroughLets(part);

        terms.Add(part);
        placeholders.Add(new Symbol("term", SymbolKind.EvaluationInput).Value);
        return placeholders[^1];
    }

    private static bool IsCostly(Expr part) =>
        part.Op switch
        {
            Op.Call => part.Function is { HasVectorForm: false, Implementation: not null },
            Op.Pow => !(part.Exponent.IsNumber && part.Exponent.Number.IsInteger),
            _ => false,
        };

    private LaneValue[] EvaluateTerms(StateSpace space, Func<Expr, LaneValue> read)
    {
        if (terms.Count == 0)
            return [];

        var code = space.Code;
        Expr[] roots = [.. terms];
        var values = Array.ConvertAll(roots, _ => code.NewUnassignedVariable(space.Shape));
        if (space.Shape.Count == 1)
        {
            Assign(code, values, roots, read);
            return values;
        }

        var inputsOfFirstLane = new Dictionary<Expr, LaneValue>();
        var isSameAsFirstLane = space.NewLaneVariable(True);
        foreach (var input in Expr.Subexpressions(roots, throughLets: true))
        {
            if (input.Op != Op.Ref || input.Let is not null)
                continue;

            // Comparing the bits tells 0 from -0.
            inputsOfFirstLane[input] = code.NewVariable(read(input).SplitLanes()[0]);
            var isSame = Equal(read(input).AsBits(), inputsOfFirstLane[input].AsBits()).AsDouble();
            code.Assign(isSameAsFirstLane, isSameAsFirstLane & isSame);
        }

        var doLanesAgree = code.NewVariable(isSameAsFirstLane.InAllLanes());
        code.If(doLanesAgree, () => Assign(code, values, roots, input => inputsOfFirstLane[input]));
        code.If(!doLanesAgree, () => Assign(code, values, roots, read));
        return values;
    }

    private static void Assign(CodeBuilder code, LaneValue[] variables, Expr[] roots, Func<Expr, LaneValue> read)
    {
        var emitter = ExprEmitter.Create(code, roots, computesLets: true, read);
        for (int i = 0; i < roots.Length; i++)
        {
            // Without its own variable, a scalar would be computed again for each vector.
            code.Assign(variables[i], code.NewVariable(emitter.Emit(roots[i])));
        }
    }
}
