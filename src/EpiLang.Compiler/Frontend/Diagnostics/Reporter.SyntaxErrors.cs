using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Diagnostics;

// The codes EPI01xx are for text that cannot be parsed.
internal sealed partial class Reporter
{
    /// <summary>A longer token is cut short when a message quotes it, so that the message stays readable.</summary>
    public const int MaxQuotedTokenLength = 30;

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

    public void DecimalComma(Span at)
    {
        string written = source[at];
        string remedy = $"for decimals write {written.Replace(',', '.')}";
        bool mayBeThousands = written is [.., ',', _, _, _];
        if (mayBeThousands)
            remedy = "write thousands without a separator; " + remedy;

        Error("EPI0105", at, $"'{written}' has a comma inside a number", remedy);
    }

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
            $"{Wording.Shorten(source[at], MaxQuotedTokenLength)} is too large, too small or too long to compute with",
            "keep numbers between 1e-308 and 1e308, or change the units"
        );

    public void NestedTooDeeply(Span at)
    {
        var place = source.PlaceOf(at) with { Length = 0 };
        string message = $"this is nested more than {Limits.MaxNesting} levels deep; name some parts with 'let'";
        Add(Diagnostic.Error("EPI0111", place, message, ""));
    }

    public void MisspeltDate(Span at) =>
        Error(
            "EPI0112",
            at,
            $"{source[at]} looks like a date, and would be read as arithmetic",
            "write a date as in 2020-03-01; for arithmetic, put spaces around the signs"
        );
}
