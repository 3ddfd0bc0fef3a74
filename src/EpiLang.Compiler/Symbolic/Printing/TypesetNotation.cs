namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>
/// The conventions that LaTeX and MathML share. For example, beta_1 becomes a Greek letter with a subscript, and 1e-5
/// becomes a power of ten.
/// </summary>
internal abstract class TypesetNotation : Notation
{
    // The letters and their names are in the same order. Those for which LaTeX has no command are left out.
    private const string GreekLetters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ";
    private const string SpelledOutGreekLetters =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi "
        + "psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

    private static readonly string[] GreekNames = SpelledOutGreekLetters.Split(' ');
    private static readonly char[] AsciiDigits = "0123456789".ToCharArray();

    protected override bool IsTypeset => true;

    /// <summary>The letter with this name, such as β for "beta", or null if there is none.</summary>
    public static char? GreekLetter(string name)
    {
        int position = Array.IndexOf(GreekNames, name);
        return position >= 0 ? GreekLetters[position] : null;
    }

    /// <summary>The name of a Greek letter, or null for any other character.</summary>
    public static string? GreekName(char letter)
    {
        int position = GreekLetters.IndexOf(letter);
        return position >= 0 ? GreekNames[position] : null;
    }

    public override string Name(string name, IReadOnlyList<string> subscripts)
    {
        string unprimed = name.TrimEnd('\'');
        int primeCount = name.Length - unprimed.Length;

        string stem = StemOf(unprimed);
        string[] suffixes = unprimed[stem.Length..].Split('_', StringSplitOptions.RemoveEmptyEntries);
        string[] allSubscripts = [.. suffixes.Select(Suffix), .. subscripts];

        string body = Word(stem);
        if (allSubscripts.Length > 0)
            body = Subscripted(body, Separated(",", allSubscripts));
        return Primed(body, primeCount);
    }

    public override string Number(string digits)
    {
        if (digits.Split('e') is not [var mantissa, var exponent])
            return Digits(digits);

        string powerOfTen = Power(Digits("10"), Digits(exponent));
        return mantissa == "1" ? Row(powerOfTen) : Row(Digits(mantissa), Operator("*"), powerOfTen);
    }

    /// <summary>A grid of printed cells in brackets.</summary>
    public abstract string Matrix(IEnumerable<IEnumerable<string>> rows);

    protected override string StratumLabel(string label) => Words(label);

    /// <summary>A variable of one letter.</summary>
    protected abstract string Letter(char letter);

    /// <summary>A Greek letter that the model gives by its name.</summary>
    protected virtual string SpelledOutLetter(string name, char letter) => Letter(letter);

    /// <summary>Any other variable, which must not look like a product of letters.</summary>
    protected abstract string LongName(string name);

    /// <summary>A number without an exponent.</summary>
    protected abstract string Digits(string digits);

    protected abstract string Subscripted(string body, string subscript);

    protected abstract string Primed(string body, int primeCount);

    /// <summary>
    /// The part of a name that stays on the baseline. In R0 and beta_child it is the letter, and the rest becomes
    /// subscripts. A name that starts with a longer word, such as contact_rate, stays whole.
    /// </summary>
    private static string StemOf(string name)
    {
        string firstWord = name.Split('_')[0].TrimEnd(AsciiDigits);
        bool isOneLetter = firstWord.Length == 1 || GreekNames.Contains(firstWord);
        bool isIdentifier = name.All(character => char.IsLetterOrDigit(character) || character == '_');
        return isOneLetter && isIdentifier ? firstWord : name;
    }

    private string Suffix(string suffix) => suffix.All(char.IsAsciiDigit) ? Digits(suffix) : Word(suffix);

    private string Word(string word)
    {
        if (GreekLetter(word) is { } greekLetter)
            return SpelledOutLetter(word, greekLetter);

        bool isOneLetter = word.Length == 1 && char.IsLetter(word[0]);
        return isOneLetter ? Letter(word[0]) : LongName(word);
    }
}
