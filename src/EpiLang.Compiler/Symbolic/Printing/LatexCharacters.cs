using System.Text;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>What LaTeX needs in order to typeset the characters beyond ASCII.</summary>
internal static class LatexCharacters
{
    // pdflatex reads the letters of Latin-1 and Latin Extended-A, and those of the main Cyrillic alphabets.
    private const int FirstLatinLetter = 'À';
    private const int LastLatinLetter = 'ž';
    private const int FirstCyrillicLetter = 'Ѐ';
    private const int LastCyrillicLetter = 'џ';

    // These are the exceptions to those ranges.
    private const string OthersInDefaultFonts = "ȘșȚț¡¿§¶£©®°–—‘’“”…";
    private const string OnlyInT1Fonts = "ÐðÞþĄąĐđĘęĮįŊŋŲų«»„";
    private const string InNoLatinFont = "ĦħĸĿŀŉŦŧ";
    private const string OthersInCyrillicFonts = "Ґґ";

    // The Greek capitals that have no command, and the Latin letters that look the same.
    private const string GreekLookalikes = "ΑΒΕΖΗΙΚΜΝΟΡΤΧ";
    private const string LatinLookalikes = "ABEZHIKMNOPTX";

    private enum Fonts
    {
        Default,
        T1,
        Cyrillic,
        Unicode,
    }

    /// <summary>The formula that shows a Greek letter or a sign, or null for any other character.</summary>
    public static string? AsMath(char character) =>
        character switch
        {
            // LaTeX's plain \epsilon and \phi are the forms that Unicode counts as variants.
            'ε' => @"\varepsilon",
            'ϵ' => @"\epsilon",
            'φ' => @"\varphi",
            'ϕ' => @"\phi",
            'ϑ' => @"\vartheta",
            'ϖ' => @"\varpi",
            'ϱ' => @"\varrho",
            'ς' => @"\varsigma",
            'ο' => "o",
            '\u00B5' => @"\mu", // The micro sign.
            '\u2126' => @"\Omega", // The ohm sign.
            'ℓ' => @"\ell",
            'ℏ' => @"\hbar",
            'ℛ' => @"\mathcal{R}",
            '≤' => @"\le",
            '≥' => @"\ge",
            '≠' => @"\ne",
            '≈' => @"\approx",
            '±' => @"\pm",
            '×' => @"\times",
            '·' => @"\cdot",
            '−' => "-",
            '→' => @"\to",
            '∞' => @"\infty",
            _ when GreekLookalikes.Contains(character) => LatexNotation.Command("mathrm", LookalikeOf(character)),
            _ => TypesetNotation.GreekName(character) is { } name ? $@"\{name}" : null,
        };

    /// <summary>
    /// Comment lines that say what the preamble needs for the letters in this LaTeX, if it needs anything.
    /// </summary>
    public static string DescribeNeeds(string latex)
    {
        var letters = latex.EnumerateRunes().Distinct().Where(letter => FontsFor(letter) != Fonts.Default).ToList();
        if (letters.Count == 0)
            return "";

        string introduction = $"% For the characters {string.Join(' ', letters)}\n";
        return letters.Select(FontsFor).Distinct().ToList() switch
        {
            [Fonts.T1] => introduction + "% put this in the preamble: \\usepackage[T1]{fontenc}\n",
            [Fonts.Cyrillic] => introduction + "% put this in the preamble: \\usepackage[T2A]{fontenc}\n",
            _ => introduction
                + "% use xelatex or lualatex instead of pdflatex, with a font that has them:\n"
                + "% \\usepackage{fontspec} \\setmainfont{the name of the font}\n",
        };
    }

    private static string LookalikeOf(char capital) => LatinLookalikes[GreekLookalikes.IndexOf(capital)].ToString();

    private static Fonts FontsFor(Rune letter)
    {
        bool IsIn(string letters) => letters.Contains(letter.ToString(), StringComparison.Ordinal);

        return letter.Value switch
        {
            _ when letter.IsAscii || IsIn(OthersInDefaultFonts) => Fonts.Default,
            _ when IsIn(OnlyInT1Fonts) => Fonts.T1,
            _ when IsIn(OthersInCyrillicFonts) => Fonts.Cyrillic,
            >= FirstLatinLetter and <= LastLatinLetter when !IsIn(InNoLatinFont) => Fonts.Default,
            >= FirstCyrillicLetter and <= LastCyrillicLetter => Fonts.Cyrillic,
            _ => Fonts.Unicode,
        };
    }
}
