using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// The level of each jump in a model's rates and of each event: an expression that is 0 where the jump happens. Its
/// derivatives tell a run how the time of the jump moves with the estimates.
/// </summary>
internal sealed class JumpLevels(IReadOnlyList<ForwardSensitivities> sensitivities)
{
    private readonly Symbol startTime = new("start time", SymbolKind.Parameter);
    private readonly HashSet<Expr> seen = [];
    private readonly List<Expr> movingLevels = [];
    private readonly List<Expr> fixedLevels = [];

    /// <summary>Returns null if no estimate moves a jump.</summary>
    public static JumpLevels? Find(CheckedModel model, IReadOnlyList<ForwardSensitivities> sensitivities)
    {
        var levels = new JumpLevels(sensitivities);
        levels.AddJumpsIn(model.Contributions.Select(contribution => contribution.Value));
        foreach (var modelEvent in model.Events)
            levels.AddEvent(modelEvent);
        return levels.movingLevels.Count > 0 ? levels : null;
    }

    /// <summary>Adds what the levels read, and the run supplies.</summary>
    public CheckedModel AddTo(CheckedModel model) => ForwardSensitivities.WithInput(model, startTime);

    public MovingJumps Compile(Compilation compilation)
    {
        var memory = compilation.Memory;
        return new MovingJumps(
            MovingLevels: compilation.Routines.CompileLazily(() => SourceOf(movingLevels, sensitivities, memory)),
            FixedLevels: compilation.Routines.CompileLazily(() => SourceOf(fixedLevels, [], memory)),
            Estimates: [.. sensitivities.Select(byEstimate => byEstimate.LayoutIn(memory))],
            StartTimeSlot: memory.Values[startTime]
        );
    }

    private void AddJumpsIn(IEnumerable<Expr> expressions)
    {
        foreach (var part in Expr.Subexpressions(expressions, throughLets: true))
        {
            var function = part.FunctionOrNull;
            if (part.IsTimeInvariant || !seen.Add(part))
                continue;

            if (part.IsComparison)
                Add(part.Args[0] - part.Args[1]);
            else if (function == Functions.Floor)
                Add(OffsetFromMultiple(part.Args[0], Expr.One));
            else if (function is { TakesPoints: true })
                AddKeysOf(part);
            else if (function?.Expansion is { } expand)
                AddJumpsIn([expand(part.Args)]);
        }
    }

    /// <summary>Steps jump at every key. A ramp only bends there, unless the next key is the same.</summary>
    private void AddKeysOf(Expr call)
    {
        var args = call.Args;
        for (int key = 1; key < args.Length; key += 2)
        {
            if (call.Function == Functions.Steps || args[key] == args.ElementAtOrDefault(key + 2))
                Add(args[0] - args[key]);
        }
    }

    private void AddEvent(ModelEvent modelEvent)
    {
        if (modelEvent.Condition is { } condition)
        {
            AddJumpsIn([condition]);
            return;
        }

        var sinceFirst = Symbol.Time.Value - (modelEvent.Terms[0] ?? startTime.Value);
        var period = modelEvent.Terms.ElementAtOrDefault(1);
        Add(period is null ? sinceFirst : OffsetFromMultiple(sinceFirst, period));
    }

    private static Expr OffsetFromMultiple(Expr x, Expr unit) => x - unit * Functions.Floor[x / unit + Expr.One / 2];

    private void Add(Expr level)
    {
        var symbols = Expr.SymbolsRead(level);
        bool isMoving = sensitivities.Any(byEstimate => symbols.Exists(byEstimate.Affects));
        (isMoving ? movingLevels : fixedLevels).Add(level);
    }

    private static RoutineSource SourceOf(
        List<Expr> levels,
        IReadOnlyList<ForwardSensitivities> estimates,
        MemoryLayout memory
    )
    {
        var source = new RoutineSource();
        AddResults(level => level);
        AddResults(new Derivative(Depends.Varying, RateOfChange).Of);
        foreach (var byEstimate in estimates)
            AddResults(byEstimate.DerivativeOf);
        return source;

        void AddResults(Func<Expr, Expr> resultOf)
        {
            foreach (var level in levels)
                source.AddResult(level.FreeIndices, resultOf(level));
        }

        Expr? RateOfChange(Expr reference)
        {
            if (reference.Symbol == Symbol.Time)
                return Expr.One;
            return reference.IsStateRef ? memory.DirectionOf(reference) : null;
        }
    }
}
