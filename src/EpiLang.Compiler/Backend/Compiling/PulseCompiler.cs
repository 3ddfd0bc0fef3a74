using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Picks out the functions of time that could be narrow pulses, for the driver to search. Such a function must turn,
/// and must have a part that can be nearly flat in one place and steep in another. So a seasonal cosine and a logistic
/// rise are not among them: no step can pass over those without seeing them.
/// </summary>
internal sealed class PulseCompiler
{
    /// <summary>A power up to this makes the peak of a cosine less than three times as narrow.</summary>
    private const int MaxGentlePower = 4;

    private readonly HashSet<Expr> visited = [];
    private readonly HashSet<Expr> turningParts = [];
    private readonly HashSet<Expr> steepParts = [];
    private readonly List<Expr> pulses = [];
    private readonly List<Family> names = [];
    private int elementCount;

    /// <summary>Returns null if no rate can hold a pulse.</summary>
    public static CompiledPulses? Compile(LoweredModel model, RoutineEmitter routines)
    {
        if (!model.MayHavePulses)
            return null;

        var clocks = Clocks.Find(model);
        var finder = new PulseCompiler();
        var owners = model.Checked.Flows.Select(flow => flow.Rate.ToFamily()).ToList();
        foreach (var equation in model.Checked.Equations)
            owners.Add(new Family(equation.State.Name + "'", Dimensions: [], Offset: 0, equation.Place));
        for (int i = 0; i < owners.Count; i++)
            finder.Visit(clocks.AsFunctionOfTime(model.Contributions[i].Value), owners[i]);

        foreach (var @switch in model.Discontinuities.Switches)
        {
            Place? place = @switch.Mode.Place;
            var owner = new Family(place?.Text ?? "a condition", Dimensions: [], Offset: 0, place);
            finder.Visit(clocks.AsFunctionOfTime(@switch.Test), owner);
        }
        return finder.pulses.Count == 0 ? null : finder.Assemble(model.Discontinuities, clocks, routines);
    }

    private CompiledPulses Assemble(Discontinuities discontinuities, Clocks clocks, RoutineEmitter routines)
    {
        var values = routines.CompileLazily(() => RoutineSource.Returning(ForEachPulse(AtWindowStart)));
        return new CompiledPulses(
            Values: new NamedRoutine(new FamilyTable(names), values),
            Bounds: routines.CompileLazily(() => Bounds(pulse => pulse)),
            SlopeBounds: routines.CompileLazily(() => Bounds(Derivative.WithRespectTo(Symbol.Time.Value).Of))
        );

        Expr AtWindowStart(Expr pulse) => pulse.Substitute(Symbol.Time.Value, discontinuities.WindowStart.Value);

        RoutineSource Bounds(Func<Expr, Expr> transform)
        {
            var bounds = discontinuities.CreateTimeBounds();
            var lows = ForEachPulse(pulse => bounds.Of(transform(pulse)).Low);
            var highs = ForEachPulse(pulse => bounds.Of(transform(pulse)).High);
            return RoutineSource.Returning([.. lows, .. highs]);
        }

        List<Definition> ForEachPulse(Func<Expr, Expr> valueOf) =>
            pulses.ConvertAll(pulse => new Definition(pulse.FreeIndices, clocks.ReadPresent(valueOf(pulse))));
    }

    /// <summary>Classifies a part after its arguments. The smooth rates hold no let of the time alone.</summary>
    private void Visit(Expr part, Family owner)
    {
        if (!part.DependsOn(Depends.Time) || !visited.Add(part))
            return;
        if (part.Let is { } let)
            Visit(let.Body, owner);

        var timedArgs = Array.FindAll(ArgumentsThatGiveValue(part), arg => arg.DependsOn(Depends.Time));
        foreach (var arg in timedArgs)
            Visit(arg, owner);

        if (!part.DependsOn(Depends.State))
            Classify(part, timedArgs, owner);
        else if (part.Op is Op.Add or Op.Mul)
            Visit(PartWithoutState(part), owner);
    }

    private static Expr[] ArgumentsThatGiveValue(Expr part)
    {
        bool isChecked = part.FunctionOrNull == Functions.FiniteOr || part.FunctionOrNull == Functions.Provided;
        return isChecked ? part.Args[..1] : part.Args;
    }

    /// <summary>Factors or terms can make a pulse together, as a rise times a fall does.</summary>
    private static Expr PartWithoutState(Expr operation)
    {
        var args = operation.Args.Where(arg => !arg.DependsOn(Depends.State));
        return operation.Op == Op.Add ? Expr.Add(args) : Expr.Mul(args);
    }

    private void Classify(Expr part, Expr[] timedArgs, Family owner)
    {
        bool combines = timedArgs.Length > 1 && part.Op != Op.If;
        bool turnsHere = combines || CanTurn(part);
        bool turnsWithin = Array.Exists(timedArgs, turningParts.Contains);
        bool isSteepHere = CanBeSteep(part);
        bool isSteepWithin = Array.Exists(timedArgs, steepParts.Contains);
        if (turnsHere || turnsWithin)
            turningParts.Add(part);
        if (isSteepHere || isSteepWithin)
            steepParts.Add(part);

        // Scaling or shifting a function gives it no pulse that it did not have.
        bool mayMakePulse = (turnsHere && isSteepWithin) || (isSteepHere && turnsWithin);
        if (mayMakePulse && !part.IsCondition)
            Add(part, owner);
    }

    private static bool CanTurn(Expr part)
    {
        if (part.Op == Op.Pow)
            return part.Base.DependsOn(Depends.Time) && part.Exponent != -Expr.One;

        var function = part.FunctionOrNull;
        return function == Functions.Sin
            || function == Functions.Cos
            || function?.Monotonicity == Monotonicity.MinimumAtZero;
    }

    private static bool CanBeSteep(Expr part)
    {
        if (part.Op == Op.Pow)
            return !part.Exponent.IsNumber || part.Exponent.Number.ToDouble() is < 0 or > MaxGentlePower;
        return part.FunctionOrNull?.Name is "exp" or "tanh" or "atan" or "cosh" or "sinh";
    }

    private void Add(Expr pulse, Family owner)
    {
        var dimensions = Array.ConvertAll(pulse.FreeIndices, index => index.Range);
        var family = owner with { Dimensions = dimensions, Offset = elementCount };
        pulses.Add(pulse);
        names.Add(family);
        elementCount += family.Size;
    }
}
