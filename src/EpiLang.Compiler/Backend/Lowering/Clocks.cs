using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Backend.Lowering;

/// <summary>
/// Turns the states that move at a steady pace through a segment, as x' = 1 does, into functions of time. What reads
/// them can then be bounded ahead of the run.
/// </summary>
internal sealed class Clocks
{
    private readonly Symbol presentTime = new("present time", SymbolKind.SegmentInput);

    /// <summary>Each clock as a function of t. It reads the present through symbols that count as fixed.</summary>
    private readonly Dictionary<Expr, Expr> courses = [];

    /// <summary>What each of those symbols stands for.</summary>
    private readonly Dictionary<Expr, Expr> presentValues = [];

    private readonly Rewriter rewriter;

    private Clocks() => rewriter = new Rewriter((part, _) => ReplaceClocks(part));

    public bool IsEmpty => courses.Count == 0;

    public static Clocks Find(LoweredModel model)
    {
        var clocks = new Clocks();
        clocks.presentValues[clocks.presentTime.Value] = Symbol.Time.Value;
        foreach (var equation in model.Contributions.Skip(model.Checked.Flows.Count))
        {
            var state = equation.Changes[0].Element;
            if (state.Args.Length == 0 && equation.Value.IsTimeInvariant && !equation.Value.IsZero)
                clocks.Add(state, pace: equation.Value);
        }
        return clocks;
    }

    /// <summary>The expression with each clock replaced by its course in time.</summary>
    public Expr AsFunctionOfTime(Expr expression) => IsEmpty ? expression : rewriter.Rewrite(expression);

    /// <summary>Readies such a function, whose t has been replaced, for a routine called at the present.</summary>
    public Expr ReadPresent(Expr expression) => expression.Substitute(presentValues);

    private void Add(Expr state, Expr pace)
    {
        var presentValue = new Symbol(state.Symbol.Name, SymbolKind.SegmentInput).Value;
        presentValues[presentValue] = state;
        courses[state] = presentValue + pace * (Symbol.Time.Value - presentTime.Value);
    }

    private Expr ReplaceClocks(Expr part)
    {
        if (!part.DependsOn(Depends.State))
            return part;
        if (courses.TryGetValue(part, out var course))
            return course;

        // A let of the time alone is written out, so that another time can be substituted for its t.
        var replaced = rewriter.RewriteThroughLets(part);
        return replaced.Let is { } let && !replaced.DependsOn(Depends.State) ? let.At(replaced.Args) : replaced;
    }
}
