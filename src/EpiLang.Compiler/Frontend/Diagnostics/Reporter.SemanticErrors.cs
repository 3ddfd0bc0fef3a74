using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Diagnostics;

// The codes EPI02xx are for statements that parse but do not make a model.
internal sealed partial class Reporter
{
    // A cycle may run through thousands of definitions, which would bury the message.
    private const int MaxQuotedCycleLength = 400;

    public void UnknownName(Span at, string kind, string name, string remedy) =>
        Error("EPI0201", at, $"unknown {kind} '{name}'", remedy);

    public void DeclaredTwice(Span at, string what, Span first, string remedy = "remove one of them, or rename it") =>
        Error("EPI0202", at, $"{what} is already given on line {source.PlaceOf(first).Line}", remedy);

    public void Cycle(Span at, IEnumerable<string> names)
    {
        string cycle = Wording.Shorten(string.Join(" -> ", names), MaxQuotedCycleLength);
        Error(
            "EPI0203",
            at,
            $"these definitions depend on each other in a circle: {cycle}",
            "give one of them a value that does not use the others"
        );
    }

    public void WrongKind(Span at, string problem, string remedy) => Error("EPI0204", at, problem, remedy);

    public void WrongType(Span at, string problem, string remedy) => Error("EPI0205", at, problem, remedy);

    public void WrongArguments(Span at, string problem, string remedy) => Error("EPI0206", at, problem, remedy);

    public void NotConstant(Span at, string what, string culprit, string remedy) =>
        Error("EPI0207", at, $"{what} cannot depend on {culprit}", remedy);

    public void MissingValue(Span at, string kind, string name) =>
        Error("EPI0208", at, $"{kind} '{name}' has no value", $"write {kind} {name} = ...");

    public void BadEquation(Span at, string problem, string remedy) => Error("EPI0209", at, problem, remedy);

    public void BadSetting(Span at, string problem, string remedy) => Error("EPI0210", at, problem, remedy);

    public void DateWithoutOrigin(Span at) =>
        Error(
            "EPI0211",
            at,
            $"{source[at]} is a date, but the model does not start on one",
            "add a start, as in 'simulate from = 2020-03-01'; for a subtraction, put spaces around the minus signs"
        );

    /// <summary>Returns the error without adding it, because a key may depend on values that only a run has.</summary>
    public Diagnostic CreateKeysOutOfOrderError(Span at, string previous) =>
        Diagnostic.Error(
            "EPI0212",
            source.PlaceOf(at),
            $"the key {source[at]} does not come after the key before it, {previous}",
            "list the keys in increasing order, also for the values that --set, --vary and scenarios give"
        );

    public void StaleParameter(Span at, string assigned, string derived) =>
        Error(
            "EPI0213",
            at,
            $"this event changes '{assigned}', but '{derived}' was computed from it at the start and would not follow",
            $"declare it as 'let {derived} = ...', which is always current"
        );

    public void BadIndex(Span at, string problem, string remedy) => Error("EPI0214", at, problem, remedy);

    public void BadDimension(Span at, string problem, string remedy) => Error("EPI0215", at, problem, remedy);

    public void WrongShape(Span at, string given, string needed) =>
        Error(
            "EPI0216",
            at,
            $"this has {given}, but {needed}",
            "give one value for each stratum, with a list inside the list for each further dimension"
        );

    /// <summary>Reports only the first limit that a file passes.</summary>
    public void TooLarge(Span at, string what, long limit)
    {
        bool isAlreadyReported = diagnostics.Exists(earlier => earlier.Code == "EPI0217");
        if (!isAlreadyReported)
            Error("EPI0217", at, $"{what} is past the limit of {Wording.Count(limit)}", "make the model smaller");
    }

    public void NothingToSimulate() =>
        Error(
            "EPI0218",
            new Span(0, 0),
            "the model declares no compartment, state or output",
            "start with a line such as 'compartment S = 990, I = 10, R', or see 'epilang new'"
        );

    public void BadScenario(Span at, string problem, string remedy) => Error("EPI0219", at, problem, remedy);

    public void BadFitting(Span at, string problem, string remedy) => Error("EPI0220", at, problem, remedy);

    public void Delay(Span at, bool mayBeFormulaOfTime)
    {
        const string useStages =
            "for a wait of about 2, pass through stages: 'dimension stage = 1..10', 'compartment W[stage]', "
            + "'flow [k in stage where k < 10]: W[k] -> W[k + 1] @ 10 / 2 * W[k]', with flows into W[1] and out of "
            + "W[10]; 'epilang new stages' writes an example";
        const string orShiftFormula = ". If it depends on the time alone, write its formula again for the other time";
        Error(
            "EPI0221",
            at,
            "this asks for a value at another time, and the language has no delays",
            mayBeFormulaOfTime ? useStages + orShiftFormula : useStages
        );
    }

    public void DataOutsideObservation(Span at, string what, string culprit, string alternative) =>
        Error(
            "EPI0222",
            at,
            $"{what} cannot depend on {culprit}, which needs a row of the data being fitted",
            $"use it only in 'observe', or in a let that only 'observe' reads; {alternative}"
        );

    public void MisplacedDiff(Span at) =>
        Error(
            "EPI0223",
            at,
            "'diff' gives the rise of a running total in the data, and applies to nothing else",
            "write 'observe diff(cases) ~ ...', or diff(column(\"tested\")) for another column; "
                + "for the rise of a flow's total, write incidence(FLOW)"
        );
}
