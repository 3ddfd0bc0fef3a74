using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>The syntax of .epi files. What it prints parses back to the same expression.</summary>
internal sealed class TextNotation : Notation
{
    // The grammar allows every letter of this range in a name. Other non-ASCII letters are quoted to be safe.
    private const char FirstExtendedLetter = '\u00C0';
    private const char LastExtendedLetter = '\u1FFF';

    public static readonly TextNotation Instance = new();

    private static readonly string[] ReservedWords = ["t", "if", "then", "else", "and", "or", "not"];

    protected override bool IsTypeset => false;

    protected override string Time => "t";

    public static string Format(Expr expression) => Instance.Print(expression);

    /// <summary>Puts a name in backquotes if it would not otherwise be read as a name.</summary>
    public static string Quote(string name) => IsPlainName(name) ? name : $"`{name}`";

    /// <summary>Writes a string literal, in which a quotation mark is doubled.</summary>
    public static string StringLiteral(string text)
    {
        string escaped = text.Replace("\"", "\"\"");
        return $"\"{escaped}\"";
    }

    /// <summary>Writes a stratum as it would stand in a subscript.</summary>
    public static string Label(Dimension dimension, int value)
    {
        string label = dimension.LabelOf(value);
        bool isNumbered = dimension.Labels is null;
        return isNumbered ? label : Instance.StratumLabel(label);
    }

    public override string Name(string name, IReadOnlyList<string> subscripts)
    {
        string indices = subscripts.Count == 0 ? "" : $"[{string.Join(", ", subscripts)}]";

        // The indices belong to the flow, as in incidence(infection[a], 7).
        if (IsTotalOfFlow(name))
        {
            int endOfFlowName = name.IndexOfAny([',', ')']);
            return name.Insert(endOfFlowName, indices);
        }

        string stem = name.TrimEnd('\'');
        string primes = name[stem.Length..];
        return Quote(stem) + primes + indices;
    }

    public override string Operator(string symbol) =>
        symbol switch
        {
            "not" => "not ",
            "∂" => "d",
            ":" or "," => symbol + " ",
            _ => $" {symbol} ",
        };

    public override string Number(string digits) => digits;

    public override string Words(string text) => text;

    public override string Derivative(Expr of) => Print(of, Precedence.Atom) + "'";

    protected override string StratumLabel(string label) => IsPlainName(label) ? label : StringLiteral(label);

    protected override string Minus(string operand) => "-" + operand;

    protected override string Product(IReadOnlyList<string> factors) => string.Join('*', factors);

    protected override string Fraction(string numerator, string denominator) => $"{numerator}/{denominator}";

    protected override string Power(string @base, string exponent) => $"{@base}^{exponent}";

    protected override string Brackets(string inside) => $"({inside})";

    protected override string Call(Function function, IReadOnlyList<string> arguments) =>
        $"{function.Name}({string.Join(", ", arguments)})";

    protected override string Sum(string index, string dimension, string body) =>
        $"sum({index} in {dimension}, {body})";

    protected override string If(string condition, string then, string otherwise) =>
        $"if {condition} then {then} else {otherwise}";

    private static bool IsPlainName(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && !ReservedWords.Contains(name) && name.All(IsNameCharacter);

    private static bool IsNameCharacter(char character)
    {
        bool isExtendedLetter =
            char.IsLetter(character) && character is >= FirstExtendedLetter and <= LastExtendedLetter;
        return char.IsAsciiLetterOrDigit(character) || character == '_' || isExtendedLetter;
    }

    private static bool IsTotalOfFlow(string name) =>
        name.StartsWith("cumulative(", StringComparison.Ordinal)
        || name.StartsWith("incidence(", StringComparison.Ordinal);
}
