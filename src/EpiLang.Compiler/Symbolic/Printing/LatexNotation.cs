using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>LaTeX that needs no package but amsmath, except as <see cref="LatexCharacters"/> says.</summary>
internal sealed class LatexNotation : TypesetNotation
{
    /// <summary>Ends one row of a matrix or an alignment, and starts the next on a new line.</summary>
    public const string RowBreak = @" \\" + "\n";

    private const string ThinSpace = @"\,";

    public static readonly LatexNotation Instance = new();

    /// <summary>Makes text safe for text mode, so that nothing that a user wrote is read as a command.</summary>
    public static string Escape(string text)
    {
        string escaped = string.Concat(text.Select(EscapeCharacter));

        // Two hyphens, as in the name of a flag, would join into a dash.
        return escaped.Replace("--", "-{}-");
    }

    /// <summary>Writes \name{argument}.</summary>
    public static string Command(string name, string argument) => $@"\{name}" + Group(argument);

    /// <summary>Puts the contents in braces.</summary>
    public static string Group(string contents) => "{" + contents + "}";

    /// <summary>Writes \begin{name} and \end{name}, with the body on the lines between them.</summary>
    public static string Environment(string name, string body) =>
        $"{Command("begin", name)}\n{body}\n{Command("end", name)}";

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
            "and" => @"\text{ and }",
            "or" => @"\text{ or }",
            "not" => @"\text{not }",
            _ => $" {symbol} ",
        };

    public override string Words(string text)
    {
        bool isDifferential = text == "d";
        return isDifferential ? @"\mathrm{d}" : Command("text", Escape(text));
    }

    public override string Matrix(IEnumerable<IEnumerable<string>> rows)
    {
        var lines = rows.Select(cells => "  " + string.Join(" & ", cells));
        return Environment("pmatrix", string.Join(RowBreak, lines));
    }

    protected override string Letter(char letter) =>
        char.IsAscii(letter) ? letter.ToString() : LatexCharacters.AsMath(letter) ?? LongName(letter.ToString());

    protected override string SpelledOutLetter(string name, char letter) => $@"\{name}";

    protected override string LongName(string name) =>
        name.All(char.IsAsciiLetterOrDigit) ? Command("mathit", name) : Command("textit", Escape(name));

    protected override string Digits(string digits) => digits;

    protected override string Subscripted(string body, string subscript) => $"{body}_{Group(subscript)}";

    protected override string Primed(string body, int primeCount) => body + new string('\'', primeCount);

    protected override string Minus(string operand) => "-" + operand;

    protected override string Product(IReadOnlyList<string> factors)
    {
        var parts = new List<string>();
        for (int i = 0; i < factors.Count; i++)
        {
            if (i > 0)
                parts.Add(SpaceBetween(factors[i - 1], factors[i]));
            parts.Add(factors[i]);
        }
        return string.Concat(parts);
    }

    protected override string Fraction(string numerator, string denominator) =>
        @"\frac" + Group(numerator) + Group(denominator);

    protected override string Power(string @base, string exponent)
    {
        // A prime is itself a superscript, so the base is grouped to carry another.
        bool isPrimed = @base.EndsWith('\'');
        return (isPrimed ? Group(@base) : @base) + "^" + Group(exponent);
    }

    protected override string Brackets(string inside) => $@"\left({inside}\right)";

    protected override string Call(Function function, IReadOnlyList<string> arguments) =>
        function.Fences?.Open switch
        {
            "|" => $@"\left|{arguments[0]}\right|",
            "⌊" => $@"\left\lfloor {arguments[0]}\right\rfloor",
            "⌈" => $@"\left\lceil {arguments[0]}\right\rceil",
            _ when function == Functions.Sqrt => Command("sqrt", arguments[0]),
            _ => Command("operatorname", function.Name) + Brackets(string.Join(", ", arguments)),
        };

    protected override string Sum(string index, string dimension, string body)
    {
        string summationSign = Subscripted(@"\sum", $@"{index} \in {dimension}");
        return $"{summationSign} {body}";
    }

    protected override string If(string condition, string then, string otherwise)
    {
        string firstCase = then + @" & \text{if } " + condition;
        string secondCase = otherwise + @" & \text{otherwise}";
        return @"\begin{cases} " + firstCase + @" \\ " + secondCase + @" \end{cases}";
    }

    private static string EscapeCharacter(char character) =>
        character switch
        {
            '#' or '$' or '%' or '&' or '_' or '{' or '}' => $@"\{character}",
            '\\' => @"\textbackslash{}",
            '^' => @"\textasciicircum{}",
            '~' => @"\textasciitilde{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            _ when LatexCharacters.AsMath(character) is { } math => Command("ensuremath", math),
            _ when char.IsControl(character) => " ",
            _ => character.ToString(),
        };

    // Math mode ignores an ordinary space, so a name of several letters would run into its neighbour.
    private static string SpaceBetween(string left, string right) =>
        StartsWithLongName(left) || StartsWithLongName(right) ? ThinSpace : " ";

    private static bool StartsWithLongName(string factor) =>
        factor.StartsWith(@"\mathit", StringComparison.Ordinal)
        || factor.StartsWith(@"\textit", StringComparison.Ordinal);
}
