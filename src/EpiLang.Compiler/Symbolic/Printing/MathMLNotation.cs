using System.Net;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>Presentation MathML, which browsers typeset without a script.</summary>
internal sealed class MathMLNotation : TypesetNotation
{
    // An ordinary space at either end of a text element would be dropped.
    private const string NoBreakSpace = "\u00A0";

    private const string ThinSpace = """<mspace width="0.17em"></mspace>""";

    public static readonly MathMLNotation Instance = new();

    public override string Operator(string symbol)
    {
        if (symbol is "and" or "or" or "not")
            return Words(NoBreakSpace + symbol + NoBreakSpace);

        string glyph = symbol switch
        {
            "<=" => "≤",
            ">=" => "≥",
            "==" => "=",
            "!=" => "≠",
            "*" => "×",
            "-" => "−",
            "~" => "≈",
            _ => symbol,
        };
        return TextElement("mo", glyph);
    }

    public override string Words(string text) => TextElement("mtext", text);

    public override string Row(params IEnumerable<string> parts) => Element("mrow", string.Concat(parts));

    public override string Matrix(IEnumerable<IEnumerable<string>> rows) => Brackets(Table(rows, cssClass: "matrix"));

    protected override string Letter(char letter) => TextElement("mi", letter.ToString());

    protected override string LongName(string name) => TextElement("mi", name);

    protected override string Digits(string digits) => TextElement("mn", digits.Replace('-', '−'));

    protected override string Subscripted(string body, string subscript) => Element("msub", body + subscript);

    protected override string Primed(string body, int primeCount)
    {
        if (primeCount == 0)
            return body;

        string primes = new('′', primeCount);
        return Row(body, $"""<mo lspace="0" rspace="0">{primes}</mo>""");
    }

    protected override string Minus(string operand) => Row(Operator("-"), operand);

    protected override string Product(IReadOnlyList<string> factors) => Row(string.Join(ThinSpace, factors));

    protected override string Fraction(string numerator, string denominator) =>
        Element("mfrac", Row(numerator) + Row(denominator));

    protected override string Power(string @base, string exponent) => Element("msup", Row(@base) + Row(exponent));

    protected override string Brackets(string inside) => Row(Operator("("), inside, Operator(")"));

    protected override string Call(Function function, IReadOnlyList<string> arguments)
    {
        if (function.Fences is { } fences)
            return Row(Operator(fences.Open), arguments[0], Operator(fences.Close));
        if (function == Functions.Sqrt)
            return Element("msqrt", arguments[0]);

        string argumentList = string.Join(Operator(","), arguments);
        return Row(LongName(function.Name), Brackets(argumentList));
    }

    protected override string Sum(string index, string dimension, string body)
    {
        string summationSign = Element("munder", "<mo>∑</mo>" + Relation(index, "∈", dimension));
        return Row(summationSign, body);
    }

    protected override string If(string condition, string then, string otherwise)
    {
        string[] firstCase = [then, Row(Words("if" + NoBreakSpace), condition)];
        string[] secondCase = [otherwise, Words("otherwise")];
        return Row(Operator("{"), Table([firstCase, secondCase], cssClass: "cases"));
    }

    private static string Element(string tag, string markup) => $"<{tag}>{markup}</{tag}>";

    private static string TextElement(string tag, string text) => Element(tag, WebUtility.HtmlEncode(text));

    private static string Table(IEnumerable<IEnumerable<string>> rows, string cssClass) =>
        $"""<mtable class="{cssClass}">{string.Concat(rows.Select(TableRow))}</mtable>""";

    private static string TableRow(IEnumerable<string> cells) =>
        Element("mtr", string.Concat(cells.Select(cell => Element("mtd", cell))));
}
