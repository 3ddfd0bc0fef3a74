using System.Net;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>Presentation MathML, which browsers typeset without a script.</summary>
internal sealed class MathMLNotation : TypesetNotation
{
    public static readonly MathMLNotation Instance = new();

    public override string Row(params IEnumerable<string> parts) => $"<mrow>{string.Concat(parts)}</mrow>";

    public override string Operator(string symbol) =>
        symbol is "and" or "or" or "not"
            ? Words($"\u00A0{symbol}\u00A0")
            : Element(
                "mo",
                symbol switch
                {
                    "<=" => "≤",
                    ">=" => "≥",
                    "==" => "=",
                    "!=" => "≠",
                    "*" => "×",
                    "-" => "−",
                    "~" => "≈",
                    _ => symbol,
                }
            );

    public override string Fraction(string above, string below) => $"<mfrac>{Row(above)}{Row(below)}</mfrac>";

    public override string Words(string text) => Element("mtext", text);

    public override string Matrix(IEnumerable<IEnumerable<string>> rows) => Brackets(Table(rows, "matrix"));

    protected override string Letter(char letter) => Element("mi", letter.ToString());

    protected override string LongName(string name) => Element("mi", name);

    protected override string Digits(string digits) => Element("mn", digits.Replace('-', '−'));

    protected override string Subscripted(string body, string subscript) => $"<msub>{body}{subscript}</msub>";

    protected override string Primed(string body, int primes) =>
        primes == 0 ? body : Row(body, $"<mo lspace=\"0\" rspace=\"0\">{new string('′', primes)}</mo>");

    protected override string Minus(string operand) => Row(Operator("-"), operand);

    protected override string Product(IReadOnlyList<string> factors) =>
        Row(string.Join("<mspace width=\"0.17em\"></mspace>", factors));

    protected override string Power(string @base, string exponent) => $"<msup>{Row(@base)}{Row(exponent)}</msup>";

    protected override string Brackets(string inside) => Row(Operator("("), inside, Operator(")"));

    protected override string Call(Function function, IReadOnlyList<string> arguments) =>
        function.Fences is var (open, close) ? Row(Operator(open), arguments[0], Operator(close))
        : function == Functions.Sqrt ? $"<msqrt>{arguments[0]}</msqrt>"
        : Row(LongName(function.Name), Brackets(string.Join(Operator(","), arguments)));

    protected override string Sum(string index, string dimension, string body) =>
        Row($"<munder><mo>∑</mo>{Relation(index, "∈", dimension)}</munder>", body);

    protected override string If(string condition, string then, string otherwise) =>
        Row(
            Operator("{"),
            Table(
                [
                    [then, Row(Words("if\u00A0"), condition)],
                    [otherwise, Words("otherwise")],
                ],
                "cases"
            )
        );

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    private static string Table(IEnumerable<IEnumerable<string>> rows, string style) =>
        $"<mtable class=\"{style}\">{string.Concat(rows.Select(row => $"<mtr>{string.Concat(row.Select(cell => $"<mtd>{cell}</mtd>"))}</mtr>"))}</mtable>";
}
