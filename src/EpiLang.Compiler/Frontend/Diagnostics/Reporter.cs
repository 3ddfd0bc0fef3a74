using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>Collects a file's diagnostics. Each kind of mistake is one method with one code: EPI01xx syntax, EPI02xx meaning, EPI03xx warnings.</summary>
internal sealed class Reporter(SourceText source)
{
    private readonly List<Diagnostic> found = [];

    public SourceText Source => source;

    public int ErrorCount { get; private set; }

    public IReadOnlyList<Diagnostic> InOrder() =>
        [
            .. found
                .OrderBy(diagnostic => diagnostic.File == source.Path ? diagnostic.Line : int.MaxValue)
                .ThenBy(diagnostic => diagnostic.Column),
        ];

    public void Add(Diagnostic diagnostic)
    {
        if (diagnostic.IsError)
            ErrorCount++;
        if (
            found.Count < Limits.ErrorsShown
            && !found.Exists(known => known.Place == diagnostic.Place && known.Message == diagnostic.Message)
        )
            found.Add(diagnostic);
    }

    public void Unexpected(Span at, string problem, string remedy) => Error("EPI0101", at, problem, remedy);

    public void BadCharacter(Span at, string shown, string remedy) =>
        Error("EPI0102", at, $"{shown} has no meaning here", remedy);

    public void Unclosed(Span at, string opening, string closing) =>
        Error("EPI0103", at, $"this {opening} is never closed", $"add the matching {closing}");

    public void MissingOperator(Span at, string left, string right) =>
        Error(
            "EPI0104",
            at,
            $"an operator is missing between '{left}' and '{right}'",
            $"to multiply, write {left} * {right}"
        );

    public void DecimalComma(Span at) =>
        Error(
            "EPI0105",
            at,
            $"'{source[at]}' has a comma inside a number",
            source[at] is [.., ',', _, _, _]
                ? $"write thousands without a separator; for decimals write {source[at].Replace(',', '.')}"
                : $"for decimals write {source[at].Replace(',', '.')}"
        );

    public void LeibnizNotation(Span at, string name) =>
        Error(
            "EPI0106",
            at,
            $"'{source[at]}' is not how a rate of change is written",
            $"declare 'state {name}' and write {name}' = ..., or give a compartment its flows: flow S -> I @ rate"
        );

    public void BadFlow(Span at, string problem, string remedy) => Error("EPI0107", at, problem, remedy);

    public void UnknownStatement(Span at, string problem, string remedy) => Error("EPI0108", at, problem, remedy);

    public void ImpossibleDate(Span at) =>
        Error(
            "EPI0109",
            at,
            $"{source[at]} is not a date in the calendar",
            "write year-month-day; for a subtraction, put spaces around the minus signs"
        );

    public void NumberOutOfRange(Span at) =>
        Error(
            "EPI0110",
            at,
            $"{Wording.Shorten(source[at], 30)} is too large, too small or too long to compute with",
            "keep numbers between 1e-308 and 1e308, or change the units"
        );

    public void NestedTooDeeply(Span at) =>
        Add(
            Diagnostic.Error(
                "EPI0111",
                source.PlaceOf(at) with
                {
                    Length = 0,
                },
                $"this is nested more than {Limits.Nesting} levels deep; name some parts with 'let'",
                ""
            )
        );

    public void MisspeltDate(Span at) =>
        Error(
            "EPI0112",
            at,
            $"{source[at]} looks like a date, and would be read as arithmetic",
            "write a date as in 2020-03-01; for arithmetic, put spaces around the signs"
        );

    public void UnknownName(Span at, string kind, string name, string remedy) =>
        Error("EPI0201", at, $"unknown {kind} '{name}'", remedy);

    public void DeclaredTwice(Span at, string what, Span first, string remedy = "remove one of them, or rename it") =>
        Error("EPI0202", at, $"{what} is already given on line {source.PlaceOf(first).Line}", remedy);

    public void Cycle(Span at, IEnumerable<string> names) =>
        Error(
            "EPI0203",
            at,
            $"these definitions depend on each other in a circle: {Wording.Shorten(string.Join(" -> ", names), 400)}",
            "give one of them a value that does not use the others"
        );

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

    public Diagnostic KeysOutOfOrder(Span at, string previous) =>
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

    public void TooLarge(Span at, string what, long limit)
    {
        if (!found.Exists(known => known.Code == "EPI0217"))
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

    public void RateDoesNotVanish(Span at, string compartment) =>
        Warn(
            "EPI0301",
            at,
            $"this flow goes on taking from '{compartment}' when it is empty",
            $"a rate is the whole flow, not the flow per person: multiply it by {compartment}, or write 'if {compartment} > 0 then ... else 0'"
        );

    public void Unused(Span at, string kind, string name) =>
        Warn(
            "EPI0302",
            at,
            $"{kind} '{name}' is never used",
            kind == "let"
                ? "use it, remove it, or make it an 'output'"
                : "use it, remove it, or end the line with '# unused'"
        );

    public void NeverChanges(Span at, string name) =>
        Warn(
            "EPI0303",
            at,
            $"state '{name}' has no equation, flow or event, so it never changes",
            $"write {name}' = ..., or make it a parameter"
        );

    public Diagnostic ExactTrigger(Span at) =>
        Diagnostic.Warning(
            "EPI0304",
            source.PlaceOf(at),
            "in a deterministic run a changing value is almost never exactly equal to another, so this event may not fire",
            "compare with >= or <="
        );

    private void Error(string code, Span at, string message, string remedy) =>
        Add(Diagnostic.Error(code, source.PlaceOf(at), message, remedy));

    private void Warn(string code, Span at, string message, string remedy) =>
        Add(Diagnostic.Warning(code, source.PlaceOf(at), message, remedy));
}
