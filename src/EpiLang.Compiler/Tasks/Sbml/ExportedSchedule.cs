using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// The times of an 'at' or an 'every', as an SBML trigger. A schedule that repeats, or that events can move, keeps in a
/// parameter the time before which all is past. Its next time follows from that and from the present parameters, as
/// it does in a run. All times here are SBML's, which start at 0.
/// </summary>
internal sealed class ExportedSchedule
{
    // Times are the same if they differ by less than this share, which covers the rounding of a located event.
    private static readonly Rational RelativeMargin = Rational.Parse("1e-12");

    private readonly ModelEvent modelEvent;
    private readonly RunSettings settings;
    private readonly HashSet<Symbol> symbolsRead;
    private readonly Expr notBefore = new Symbol("not_before", SymbolKind.Parameter).Value;

    public ExportedSchedule(ModelEvent modelEvent, RunSettings settings)
    {
        this.modelEvent = modelEvent;
        this.settings = settings;
        symbolsRead = [.. Expr.SymbolsRead(modelEvent.Terms.OfType<Expr>())];
    }

    private Expr StartTime => Rational.From(settings.From);

    private Expr Now => Symbol.Time.Value - StartTime;

    private Expr FirstTime => (modelEvent.Terms[0] ?? StartTime) - StartTime;

    /// <summary>Adds to the document what the trigger reads, and returns the trigger.</summary>
    public Expr DeclareTrigger(SbmlDocumentBuilder document, IReadOnlyList<ModelEvent> allEvents)
    {
        if (!NeedsMemory(allEvents))
            return Expr.And(IsReached(FirstTime), Expr.Compare(Op.GreaterEqual, FirstTime, 0));

        document.AddParameter(notBefore, -MarginAt(0).Number.ToDouble(), isConstant: false);
        if (modelEvent.Terms is not [_, { } period, var lastTime])
            return Expr.And(IsReached(FirstTime), Expr.Compare(Op.GreaterEqual, FirstTime, notBefore));

        var nextTime = DeclareNextTime(document, period);
        if (lastTime is null)
            return IsReached(nextTime);

        var end = lastTime - StartTime;
        return Expr.And(IsReached(nextTime), Expr.Compare(Op.LessEqual, nextTime, end + MarginAt(end)));
    }

    /// <summary>Adds what an event must assign, if it is this schedule's own or changes its times.</summary>
    public void AddBookkeeping(
        ModelEvent fired,
        IReadOnlyList<ModelEvent> allEvents,
        OrderedDictionary<Expr, Expr> newValues
    )
    {
        // A time that is moved into the past is missed. One that is moved to now is kept, unless it has just fired.
        if (ReferenceEquals(fired, modelEvent) && NeedsMemory(allEvents))
            newValues[notBefore] = Now + MarginAt(Now);
        else if (IsMovedBy(fired))
            newValues[notBefore] = Functions.Max[notBefore, Now - MarginAt(Now)];
    }

    private bool NeedsMemory(IReadOnlyList<ModelEvent> allEvents) =>
        modelEvent.Trigger == Trigger.Every || allEvents.Any(IsMovedBy);

    private bool IsMovedBy(ModelEvent other) =>
        symbolsRead.Count > 0 && other.Actions.Any(action => symbolsRead.Overlaps(action.ChangedSymbols));

    private Expr DeclareNextTime(SbmlDocumentBuilder document, Expr period)
    {
        var periodsPast = Functions.Max[0, Functions.Ceil[(notBefore - FirstTime) / period]];
        var formula = FirstTime + period * periodsPast;

        var nextTime = new Symbol("next_time", SymbolKind.Parameter).Value;
        document.AddParameter(nextTime, value: null, isConstant: false);
        document.AddAssignmentRule(nextTime, formula);
        return nextTime;
    }

    // The span keeps the margin above 0 at the start, and the model's own start is in every time that was shifted.
    private Expr MarginAt(Expr time)
    {
        double span = settings.Span > 0 ? settings.Span : 1;
        return RelativeMargin * (time + Rational.From(span) + Rational.From(Math.Abs(settings.From)));
    }

    private Expr IsReached(Expr time) => Expr.Compare(Op.GreaterEqual, Now, time);
}
