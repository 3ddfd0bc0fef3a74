using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Puts formulas in the terms that SBML has: sums are written out, time starts at 0, and indices, data and fixed
/// parameters become numbers. Lets keep their names.
/// </summary>
internal sealed class FormulaExpander
{
    // This is a budget for the whole model. Past it, TooLargeException is thrown.
    private const int MaxParts = 2_000_000;

    private readonly InitialState start;
    private readonly HashSet<Symbol> fixedParameters;
    private readonly Dictionary<Symbol, Flow> flowsByRate;
    private readonly Rewriter rewriter;
    private int partsExpanded;

    public FormulaExpander(InitialState start, IEnumerable<Symbol> fixedParameters)
    {
        this.start = start;
        this.fixedParameters = [.. fixedParameters];
        flowsByRate = start.Model.Flows.ToDictionary(flow => flow.Rate);
        rewriter = new Rewriter((expression, _) => ExpandPart(expression));
    }

    /// <summary>A formula must be expanded only once, or its time would be shifted twice.</summary>
    public Expr Expand(Expr formula) => rewriter.Rewrite(formula);

    private Expr ExpandPart(Expr expression)
    {
        partsExpanded++;
        if (partsExpanded > MaxParts)
            throw new TooLargeException();

        return expression.Op switch
        {
            Op.Sum => ExpandSum(index: expression.Symbol, term: expression.Args[0]),
            Op.Ref => ExpandRef(expression),
            _ => rewriter.RewriteChildren(expression),
        };
    }

    private Expr ExpandSum(Symbol index, Expr term)
    {
        var members = FamilyMembers.Of([index], guard: Expr.True);
        return Expr.Add(members.Select(indexValues => Expand(term.Substitute(indexValues))));
    }

    private Expr ExpandRef(Expr reference)
    {
        if (reference.Symbol == Symbol.Time)
            return reference + Rational.From(start.Run.Time);

        // An element can be out of range only in a branch that a guard rules out, so any value will do.
        var element = FamilyMembers.ElementAt(reference, indexValues: []);
        if (ConstantFolder.PositionOf(element) is not { } position)
            return Expr.Zero;

        if (element.Symbol.Data is { } data && element.Symbol != Symbol.Pi)
            return Rational.From(data[position]);

        if (fixedParameters.Contains(element.Symbol))
            return Rational.From(start.ValueOf(element));

        bool isAlwaysZero = IsLeftOutByGuard(element) || (element.Let is { } let && let.At(element.Args).IsZero);
        return isAlwaysZero ? Expr.Zero : element;
    }

    // A member that a flow's guard leaves out has the rate 0, and no reaction whose id could stand for it.
    private bool IsLeftOutByGuard(Expr element)
    {
        if (!flowsByRate.TryGetValue(element.Symbol, out var flow))
            return false;

        var guard = new Definition(flow.Indices, flow.Guard).At(element.Args);
        return start.Evaluator().Evaluate(guard) == 0;
    }
}
