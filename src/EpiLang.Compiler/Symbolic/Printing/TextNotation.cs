using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>The syntax of .epi files: what it prints parses back to the same expression.</summary>
internal sealed class TextNotation : Notation
{
    public static readonly TextNotation Instance = new();

    private static readonly string[] Reserved = ["t", "if", "then", "else", "and", "or", "not"];

    protected override bool IsTypeset => false;

    public static string Format(Expr e) => Instance.Print(e);

    public static bool IsPlainName(string name) =>
        name.Length > 0
        && !char.IsDigit(name[0])
        && !Reserved.Contains(name)
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_' || (char.IsLetter(c) && c is >= 'À' and < '\u2000'));

    public static string Quote(string name) => IsPlainName(name) ? name : $"`{name}`";

    public static string String(string text) => $"\"{text.Replace("\"", "\"\"")}\"";

    public static string Label(Dimension dimension, int value) =>
        dimension.Labels is null ? dimension.LabelOf(value) : Instance.Label(dimension.LabelOf(value));

    public override string Name(string name, IReadOnlyList<string> subscripts)
    {
        string indices = subscripts.Count == 0 ? "" : $"[{string.Join(", ", subscripts)}]",
            stem = name.TrimEnd('\'');
        return
            name.StartsWith("cumulative(", StringComparison.Ordinal)
            || name.StartsWith("incidence(", StringComparison.Ordinal)
            ? name.Insert(name.IndexOfAny([',', ')']), indices)
            : Quote(stem) + name[stem.Length..] + indices;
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

    public override string Fraction(string above, string below) => $"{above}/{below}";

    public override string Words(string text) => text;

    public override string Derivative(Expr of) => Print(of, Rank.Atom) + "'";

    protected override string Time => "t";

    protected override string Label(string text) => IsPlainName(text) ? text : String(text);

    protected override string Minus(string operand) => "-" + operand;

    protected override string Product(IReadOnlyList<string> factors) => string.Join('*', factors);

    protected override string Power(string @base, string exponent) => $"{@base}^{exponent}";

    protected override string Brackets(string inside) => $"({inside})";

    protected override string Call(Function function, IReadOnlyList<string> arguments) =>
        $"{function.Name}({string.Join(", ", arguments)})";

    protected override string Sum(string index, string dimension, string body) =>
        $"sum({index} in {dimension}, {body})";

    protected override string If(string condition, string then, string otherwise) =>
        $"if {condition} then {then} else {otherwise}";
}
