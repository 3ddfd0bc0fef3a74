using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>LaTeX that needs only amsmath.</summary>
internal sealed class LatexNotation : TypesetNotation
{
    public static readonly LatexNotation Instance = new();

    /// <summary>Text for text mode, in which no character of the user's is a command.</summary>
    public static string Escape(string text) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{c}",
                    '\\' => @"\textbackslash{}",
                    '^' => @"\textasciicircum{}",
                    '~' => @"\textasciitilde{}",
                    '<' => @"\textless{}",
                    '>' => @"\textgreater{}",
                    '|' => @"\textbar{}",
                    _ when GreekName(c) is { } greek => $"\\ensuremath{{\\{greek}}}",
                    _ => char.IsControl(c) ? " " : c.ToString(),
                }
            )
        );

    public override string Operator(string symbol) =>
        symbol switch
        {
            "<=" => @" \le ",
            ">=" => @" \ge ",
            "==" => " = ",
            "!=" => @" \ne ",
            "*" => @" \times ",
            "~" => @" \approx ",
            "," => ",",
            ":" => @"\colon ",
            "∂" => @"\partial ",
            "and" or "or" => $"\\text{{ {symbol} }}",
            "not" => @"\text{not }",
            _ => $" {symbol} ",
        };

    public override string Fraction(string above, string below) => $"\\frac{{{above}}}{{{below}}}";

    public override string Words(string text) => text == "d" ? @"\mathrm{d}" : $"\\text{{{Escape(text)}}}";

    public override string Matrix(IEnumerable<IEnumerable<string>> rows) =>
        $"\\begin{{pmatrix}}\n{string.Join(" \\\\\n", rows.Select(row => "  " + string.Join(" & ", row)))}\n\\end{{pmatrix}}";

    protected override string Letter(char letter) => GreekName(letter) is { } greek ? $"\\{greek}" : letter.ToString();

    protected override string LongName(string name) =>
        name.All(char.IsAsciiLetterOrDigit) ? $"\\mathit{{{name}}}" : $"\\textit{{{Escape(name)}}}";

    protected override string Digits(string digits) => digits;

    protected override string Subscripted(string body, string subscript) => $"{body}_{{{subscript}}}";

    protected override string Primed(string body, int primes) => body + new string('\'', primes);

    protected override string Minus(string operand) => "-" + operand;

    protected override string Product(IReadOnlyList<string> factors) =>
        string.Concat(
            factors.Select(
                (factor, i) => i == 0 ? factor : (IsLong(factor) || IsLong(factors[i - 1]) ? @"\," : " ") + factor
            )
        );

    protected override string Power(string @base, string exponent) =>
        @base.EndsWith('\'') ? $"{{{@base}}}^{{{exponent}}}" : $"{@base}^{{{exponent}}}";

    protected override string Brackets(string inside) => $"\\left({inside}\\right)";

    protected override string Call(Function function, IReadOnlyList<string> arguments) =>
        function.Fences?.Open switch
        {
            "|" => $"\\left|{arguments[0]}\\right|",
            "⌊" => $"\\left\\lfloor {arguments[0]}\\right\\rfloor",
            "⌈" => $"\\left\\lceil {arguments[0]}\\right\\rceil",
            _ when function == Functions.Sqrt => $"\\sqrt{{{arguments[0]}}}",
            _ => $"\\operatorname{{{function.Name}}}{Brackets(string.Join(", ", arguments))}",
        };

    protected override string Sum(string index, string dimension, string body) =>
        $"\\sum_{{{index} \\in {dimension}}} {body}";

    protected override string If(string condition, string then, string otherwise) =>
        $"\\begin{{cases}} {then} & \\text{{if }} {condition} \\\\ {otherwise} & \\text{{otherwise}} \\end{{cases}}";

    private static bool IsLong(string factor) =>
        factor.StartsWith(@"\mathit", StringComparison.Ordinal)
        || factor.StartsWith(@"\textit", StringComparison.Ordinal);
}
