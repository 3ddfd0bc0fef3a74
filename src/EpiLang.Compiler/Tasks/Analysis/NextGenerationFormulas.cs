using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// The matrices F and V as formulas (van den Driessche and Watmough 2002). Entry [i][j] of F is the rate at which one
/// person in infected state j causes new cases in state i. That of V is the net rate at which they leave state i.
/// </summary>
internal sealed class NextGenerationFormulas
{
    private readonly RationalFunctionField field;
    private readonly RationalFunction[][] f;
    private readonly RationalFunction[][] v;

    private NextGenerationFormulas(
        string[] labels,
        RationalFunctionField field,
        RationalFunction[][] f,
        RationalFunction[][] v
    )
    {
        this.field = field;
        this.f = f;
        this.v = v;
        Labels = labels;
        F = ToExpressions(f);
        V = ToExpressions(v);
    }

    /// <summary>The names of the infected states, which head the rows and the columns.</summary>
    public string[] Labels { get; }

    public Expr[][] F { get; }

    public Expr[][] V { get; }

    /// <summary>
    /// Linearises the flows at the disease-free state, which is given both as numbers and as formulas.
    /// </summary>
    public static NextGenerationFormulas Derive(
        FrozenModel model,
        RationalFunctionField field,
        UnrolledSystem system,
        double[] state,
        Expr[] stateFormulas
    )
    {
        int[] infected = [.. model.InfectedStates];
        Expr[] variables = Array.ConvertAll(infected, i => system.States[i]);
        var diseaseFreeValues = system.States.Zip(stateFormulas).ToDictionary();

        RationalFunction[][] Linearise(Expr[] rates)
        {
            var jacobian = UnrolledSystem.Jacobian(rates, variables);
            RationalFunction AtDiseaseFreeState(Expr slope) => field.Of(slope.Substitute(diseaseFreeValues));
            return Array.ConvertAll(jacobian, row => Array.ConvertAll(row, AtDiseaseFreeState));
        }

        var flows = SplitFlows(model, system, state, variables);
        var f = Linearise(Array.ConvertAll(infected, i => Expr.Add(flows.SelectMany(flow => flow.NewCasesIn(i)))));
        var v = Linearise(Array.ConvertAll(infected, i => Expr.Add(flows.SelectMany(flow => flow.NetExitsFrom(i)))));

        string[] labels = Array.ConvertAll(infected, i => model.StateNames[i]);
        return new NextGenerationFormulas(labels, field, f, v);
    }

    /// <summary>The work counts against the same budget as F and V did.</summary>
    public R0Formula? TryDeriveR0() => R0FormulaFinder.Find(field, f, v);

    private static List<SplitFlow> SplitFlows(FrozenModel model, UnrolledSystem system, double[] state, Expr[] infected)
    {
        var branches = new ActiveBranches(model, state);
        var values = model.EvaluatorAt(model.WithTraceOfInfection(state));

        var flows = new List<SplitFlow>();
        foreach (var term in system.Terms)
        {
            var rate = branches.Resolve(term.Value);
            Expr[] slopes = UnrolledSystem.Jacobian([rate], infected)[0];
            bool runsBackwards = slopes.Sum(values.Evaluate) < 0;

            Change[] changes = [.. term.Changes.Select(change => new Change(change.State, change.Count.ToDouble()))];
            flows.Add(new SplitFlow(rate, FlowSplit.Of(changes, model.IsInfected, runsBackwards)));
        }
        return flows;
    }

    private static Expr[][] ToExpressions(RationalFunction[][] matrix) =>
        Array.ConvertAll(matrix, row => Array.ConvertAll(row, entry => entry.ToExpr()));

    /// <summary>A flow, with the terms that it adds to the rates of which F and V are the Jacobians.</summary>
    private sealed record SplitFlow(Expr Rate, FlowSplit Split)
    {
        public IEnumerable<Expr> NewCasesIn(int state) => Terms(Split.NewInfections, state, sign: 1);

        public IEnumerable<Expr> NetExitsFrom(int state) => Terms(Split.Transitions, state, sign: -1);

        private IEnumerable<Expr> Terms(Change[] changes, int state, int sign) =>
            changes.Where(change => change.State == state).Select(change => Rational.From(sign * change.Amount) * Rate);
    }
}
