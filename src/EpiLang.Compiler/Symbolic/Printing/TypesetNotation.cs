namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>What LaTeX and MathML share: beta_1 becomes a Greek letter with a subscript, and 1e-5 a power of ten.</summary>
internal abstract class TypesetNotation : Notation
{
    private const string GreekLetters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";

    private static readonly string[] GreekNames = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega "
        + "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
    ).Split(' ');

    protected override bool IsTypeset => true;

    public static char? GreekLetter(string name) =>
        Array.IndexOf(GreekNames, name) is >= 0 and var at ? GreekLetters[at] : null;

    public abstract string Matrix(IEnumerable<IEnumerable<string>> rows);

    public override string Name(string name, IReadOnlyList<string> subscripts)
    {
        string whole = name.TrimEnd('\''),
            beforeCut = whole.Split('_')[0],
            stem = beforeCut.TrimEnd("0123456789".ToCharArray());
        bool splits =
            stem.Length > 0
            && (stem.Length == 1 || GreekNames.Contains(stem))
            && whole.All(c => char.IsLetterOrDigit(c) || c == '_');
        var parts = splits
            ? whole[stem.Length..]
                .Split('_', StringSplitOptions.RemoveEmptyEntries)
                .Select(part => part.All(char.IsAsciiDigit) ? Digits(part) : Word(part))
            : [];
        string[] below = [.. parts, .. subscripts];
        string body = Word(splits ? stem : whole);
        return Primed(
            below.Length == 0
                ? body
                : Subscripted(body, Row(below.Select((part, i) => i == 0 ? part : Operator(",") + part))),
            name.Length - whole.Length
        );
    }

    public override string Number(string digits) =>
        digits.Split('e') is [var mantissa, var exponent]
            ? Row(mantissa == "1" ? "" : Digits(mantissa) + Operator("*"), Power(Digits("10"), Digits(exponent)))
            : Digits(digits);

    public static string? GreekName(char letter) =>
        GreekLetters.IndexOf(letter) is >= 0 and var at ? GreekNames[at] : null;

    protected override string Label(string text) => Words(text);

    protected abstract string Letter(char letter);

    protected abstract string LongName(string name);

    protected abstract string Digits(string digits);

    protected abstract string Subscripted(string body, string subscript);

    protected abstract string Primed(string body, int primes);

    private string Word(string word) =>
        GreekLetter(word) is { } greek ? Letter(greek)
        : word is [var letter] && (char.IsAsciiLetter(letter) || GreekLetters.Contains(letter)) ? Letter(letter)
        : LongName(word);
}
