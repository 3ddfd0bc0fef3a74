using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The model under analysis, with its rates frozen at the start and without its events.</summary>
internal sealed class FrozenModel
{
    public const int MostStatesWrittenOut = 300;

    private const int MostParts = 100_000;

    public FrozenModel(ModelCache shapes, ModelOptions options)
    {
        (Start, Cancellation) = (InitialState.Compute(shapes, options), options.Cancellation);
        Declared = Start.Model;
        Expr time = Rational.From(Start.Run.Time);
        // The number of stages is in the model's shape as well as in its rates, so a formula must not show it as free.
        var freezing = new Rewriter(
            (e, self) =>
                e == Symbol.Time.Value ? time
                : e is { Op: Op.Ref, Args: [], Symbol.Kind: SymbolKind.Parameter }
                && Declared.ShapeParameters.Contains(e.Symbol.Name)
                    ? Rational.From(Start.ValueOf(e))
                : self.RewriteThroughLets(e)
        );
        // Without an 'infected' line, the suggested one still tells the kinds of equilibria apart.
        var infected =
            Declared.Infected.Count > 0
                ? Declared.Infected
                :
                [
                    .. new InfectionStructure(Declared)
                        .SuggestInfected()
                        .Select(symbol => NameSelector.SelectWhole(symbol).Selection),
                ];
        Model = Rewritten(Declared with { Events = [], Infected = infected }, freezing.Rewrite);
        Compiler = ModelCompiler.Compile(Model, [], Method.Rk4);
        Setup = Start.Setup;
        Run = Initialised(Setup);
        (Names, States) = ([.. Compiler.Compiled.States.Names], Compiler.Memory.States);
        IsInfected = Compiler.Lowered.IsInfected;
        Written = Size > MostStatesWrittenOut ? null : Unroll(Model);
    }

    public InitialState Start { get; }

    public CancellationToken Cancellation { get; }

    public CheckedModel Declared { get; }

    public CheckedModel Model { get; }

    public Compilation Compiler { get; }

    public RunSetup Setup { get; }

    public RunState Run { get; }

    public ArrayLayout States { get; }

    public string[] Names { get; }

    public bool[] IsInfected { get; }

    /// <summary>Null for a large model.</summary>
    public UnrolledSystem? Written { get; }

    public List<string> Notes { get; } = [];

    public int Size => States.End;

    public IEnumerable<int> All => Enumerable.Range(0, Size);

    public bool VariesInTime => Declared.Contributions.Any(each => each.Value.DependsOn(Depends.Time));

    public static CheckedModel Rewritten(CheckedModel model, Func<Expr, Expr> rate) =>
        model with
        {
            Flows = [.. model.Flows.Select(flow => flow with { Value = rate(flow.Value) })],
            Equations = [.. model.Equations.Select(equation => equation with { Value = rate(equation.Value) })],
        };

    public UnrolledSystem? Unroll(CheckedModel model)
    {
        try
        {
            return new UnrolledSystem(
                States,
                new LoweredModel(model, [], Method.Rk4).Unlowered,
                new Unroller(keepLets: false, MostParts),
                nameTerms: false
            );
        }
        catch (TooLargeException)
        {
            return null;
        }
    }

    public RunState Initialised(RunSetup setup)
    {
        var simulation = new Simulation(Compiler.Compiled, Start.Run.Settings with { Method = Method.Rk4 });
        simulation.Initialise(setup);
        return simulation.State;
    }

    public ConstantFolder At(double[] state) =>
        new(element =>
            element.IsStateRef && States.Contains(element.Symbol) && ConstantFolder.PositionOf(element) is { } position
                ? state[States[element.Symbol] + position]
                : Start.ValueOf(element)
        );

    /// <summary>The state with a trace of infection, so that a rate with a corner at 0 is read on its infected side.</summary>
    public double[] Nudged(double[] state, double trace = 1e-100) =>
        [.. state.Select((value, i) => i < Size && IsInfected[i] && value == 0 ? trace : value)];

    /// <summary>Why the model cannot be linearised here, if a rate jumps or rises infinitely fast with the first case.</summary>
    public string? Singularity(double[] state)
    {
        double[] Rates(double trace) => [.. Run.Rates.Evaluate(Run.Time, Nudged(state, trace))];
        double[] none = Rates(0),
            less = Rates(1e-100),
            more = Rates(1e-50);
        int flow = Enumerable
            .Range(0, none.Length)
            .FirstOrDefault(k => Math.Abs(less[k] - none[k]) > 2e-50 * Math.Abs(more[k] - none[k]), -1);
        return flow < 0
            ? null
            : $"The rate of {Run.DescribeFlow(flow).Text} jumps, or rises infinitely fast, with the first case, so linearisation gives no R0 and no stability there.";
    }

    /// <summary>The expression with each 'if', min, max and abs replaced by the branch that holds at this state.</summary>
    public Func<Expr, Expr> Branches(double[] state)
    {
        var values = At(Nudged(state));
        return new Rewriter(
            (e, self) =>
                e.FunctionOrNull is { Expansion: { } expand } function && (function.TakesPoints || !e.IsTimeInvariant)
                    ? self.Rewrite(expand(e.Args))
                : e.Op == Op.If ? self.Rewrite(e.Args[values.Evaluate(e.Args[0]) != 0 ? 1 : 2])
                : e.IsTimeInvariant || e.FunctionOrNull?.Kinks is null ? self.RewriteChildren(e)
                : e.Function == Functions.Abs ? (values.Evaluate(e.Args[0]) < 0 ? -1 : 1) * self.Rewrite(e.Args[0])
                : self.Rewrite(Array.Find(e.Args, arg => values.Evaluate(arg) == values.Evaluate(e)) ?? e.Args[0])
        ).Rewrite;
    }

    /// <summary>Each starting value in terms of the parameters; a number where the options or the scenario replaced it.</summary>
    public Expr[] StartFormulas(UnrolledSystem system)
    {
        var (unroller, values) = (new Unroller(keepLets: false, MostParts), At(Run.Y));
        var definitions = Model.InitialValues.ToDictionary(initial => initial.Symbol, initial => initial.Value);
        var resolving = new Rewriter(
            (e, self) =>
                !e.IsStateRef ? self.RewriteChildren(e)
                : definitions.TryGetValue(e.Symbol, out var definition)
                && self.Rewrite(unroller.Unroll(definition.At(e.Args))) is var formula
                && Agree(values.Evaluate(formula), values.Evaluate(e))
                    ? formula
                : Rational.From(values.Evaluate(e))
        );
        return Array.ConvertAll(system.States, resolving.Rewrite);
    }

    public static bool Agree(double a, double b, double scale = 0) =>
        double.IsFinite(a - b) && Math.Abs(a - b) <= 1e-7 * Math.Max(Math.Abs(a), Math.Abs(b)) + 1e-12 * scale;

    /// <summary>Null, with a note, if the algebra runs past its budget or meets a division by 0.</summary>
    public T? Attempt<T>(string what, Func<RationalFunctionField, UnrolledSystem, T?> work)
        where T : class
    {
        const int mostStates = 30,
            budget = 150_000;
        try
        {
            return Written is { } system && Size <= mostStates
                ? work(new RationalFunctionField(budget), system)
                : throw new TooLargeException();
        }
        catch (Exception error) when (error is TooLargeException or DivideByZeroException)
        {
            Note($"The algebra for {what} went past its budget, so numbers are given.");
            return null;
        }
    }

    public void Note(string text)
    {
        if (!Notes.Contains(text))
            Notes.Add(text);
    }

    /// <summary>The state that a compiled variant of the model reaches at this time, from this state.</summary>
    public double[] Follow(Compilation variant, RunSetup setup, double[] from, double span)
    {
        var start = setup.With([]);
        foreach (var state in Model.States)
        {
            for (int element = 0; element < state.Size; element++)
                start.Overrides.Add(
                    new([variant.Memory.OverridePosition(state, element)], from[States[state] + element])
                );
        }
        // A parameter such as N = S + I + R keeps the value that the declared start gave it.
        var parameters = setup == Setup ? Run.Values.Data : Initialised(setup).Values.Data;
        foreach (
            var parameter in Model
                .InitialValues.Where(initial =>
                    !initial.Symbol.IsState && initial.Value.Body.DependsOn(Depends.State | Depends.Parameter)
                )
                .Select(initial => initial.Symbol)
                .Where(symbol => symbol.Size <= 10_000)
        )
            start.Overrides.AddRange(
                Enumerable
                    .Range(0, parameter.Size)
                    .Select(element => new Override(
                        [variant.Memory.OverridePosition(parameter, element)],
                        Compiler.Memory.Read(parameter, from, parameters)[element]
                    ))
            );
        var simulation = new Simulation(
            variant.Compiled,
            Start.Run.Settings with
            {
                To = Start.Run.Time + span,
                Rtol = 1e-11,
                Atol = null,
            }
        );
        simulation.Start(start, RowTarget.Discard);
        simulation.Finish(null, Cancellation);
        return [.. simulation.State.Y.Take(Size).Concat(new double[Run.Y.Length]).Take(Run.Y.Length)];
    }
}
