using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Compiles each flow's rate per infected person, from which the runtime builds the next-generation matrix. A rate is
/// first differentiated along a symbolic direction among the infected states. That derivative is linear in the
/// direction, and its coefficients are the entries wanted.
/// </summary>
internal static class InfectionCompiler
{
    public static CompiledInfection Compile(LoweredModel model, RoutineEmitter routines)
    {
        var structure = new InfectionStructure(model.Checked);
        var directionOfState = CreateDirections(model.Checked);
        var rates = DifferentiateFlows(model.Checked, structure, directionOfState);
        var coefficients = CompileCoefficients(rates, directionOfState, model.Memory.States, routines);
        return new CompiledInfection(model.IsInfected, coefficients);
    }

    private static Dictionary<Symbol, Symbol> CreateDirections(CheckedModel model)
    {
        var directionOfState = new Dictionary<Symbol, Symbol>();
        foreach (var state in model.Infected.Select(selection => selection.Symbol).Distinct())
        {
            directionOfState[state] = new Symbol("direction", SymbolKind.EvaluationInput, state.Dimensions)
            {
                Depends = Depends.State | Depends.Direction,
            };
        }
        return directionOfState;
    }

    /// <summary>Gives one result for each flow, which is 0 if the flow changes no infected family.</summary>
    private static RoutineSource DifferentiateFlows(
        CheckedModel model,
        InfectionStructure structure,
        Dictionary<Symbol, Symbol> directionOfState
    )
    {
        var expander = Functions.CreateExpander();
        var alongDirection = new Derivative(Depends.State, DirectionOf)
        {
            VanishesWithoutInfection = structure.VanishesWithoutInfection,
        };

        var rates = new RoutineSource();
        foreach (var flow in model.Flows)
        {
            bool changesInfected = flow.Changes.Any(term => directionOfState.ContainsKey(term.Element.Symbol));
            var derivative = changesInfected ? alongDirection.Of(expander.Rewrite(flow.Value)) : Expr.Zero;
            rates.AddResult(flow.Indices, derivative, flow.Guard);
        }
        return rates;

        Expr? DirectionOf(Expr element) =>
            directionOfState.TryGetValue(element.Symbol, out var direction) ? Expr.Ref(direction, element.Args) : null;
    }

    private static SparseJacobian CompileCoefficients(
        RoutineSource rates,
        Dictionary<Symbol, Symbol> directionOfState,
        ArrayLayout states,
        RoutineEmitter routines
    )
    {
        var jacobian = JacobianCompiler.Create(rates.Statements, through: Depends.Direction, states);
        var stateOfDirection = directionOfState.Keys.ToDictionary(state => directionOfState[state]);
        return jacobian.Compile(routines, OffsetOf);

        // The flows' rows follow those of the states and lets. A direction takes the columns of its state.
        int OffsetOf(Symbol family) =>
            rates.Results.Contains(family) ? jacobian.Size + rates.Results[family] : states[stateOfDirection[family]];
    }
}
