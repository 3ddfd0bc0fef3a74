using System.Text.RegularExpressions;

namespace EpiLang.Tests.Compiler.Symbolic.Printing;

public sealed class LatexCharactersTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("ϕ", @"\phi")]
    [InlineData("φ", @"\varphi")]
    [InlineData("phi", @"\phi")]
    [InlineData("ϵ", @"\epsilon")]
    [InlineData("ε", @"\varepsilon")]
    [InlineData("ϑ_1", @"\vartheta_{1}")]
    public void A_Greek_letter_keeps_its_form(string name, string command)
    {
        Assert.Contains($"-{command} X", LatexOfDecayAt(name));
    }

    [Theory]
    [InlineData("感染")]
    [InlineData("sốt")]
    [InlineData("þж")]
    public void Letters_that_pdflatex_lacks_are_announced(string name)
    {
        Assert.Matches("^% For the characters .*\n% use xelatex or lualatex", LatexOfDecayAt(name));
    }

    [ToolFact("pdflatex")]
    public void Greek_and_accented_letters_need_nothing_but_amsmath()
    {
        string latex = LatexOfDecayAt("ϕ*ϵ*ϑ*ϖ*ϱ*ς*µ*Α*ο*ℓ*βmax*é*guérison*Größe*łódź*`≥65`");

        Assert.DoesNotContain("%", latex);
        AssertCompiles(latex);
    }

    [ToolFact("pdflatex")]
    public void Other_Latin_letters_compile_with_the_package_that_is_named() =>
        AssertCompiles(LatexOfDecayAt("zarażę*þ"));

    // TeX Live installs this program together with its Cyrillic fonts.
    [ToolFact("rubibtex")]
    public void Cyrillic_compiles_with_the_package_that_is_named() => AssertCompiles(LatexOfDecayAt("скорость*ж_1*é"));

    /// <summary>The equation of a decay whose rate is a product of the named parameters.</summary>
    private static string LatexOfDecayAt(string rate)
    {
        string model = $"""
            parameter {rate.Replace("*", " = 1, ")} = 1
            compartment X = 1
            flow X -> @ {rate} * X
            """;
        return EpiModel.Parse(model).ShowEquations(TextFormat.Latex);
    }

    private void AssertCompiles(string latex)
    {
        string namedPackage = Regex.Match(latex, "in the preamble: (.*)").Groups[1].Value;
        string[] lines = [@"\documentclass{article}\usepackage{amsmath}", namedPackage, @"\begin{document}", latex];
        scratch.Write("paper.tex", string.Join('\n', lines) + @"\end{document}");

        // A draft needs only the metrics of the fonts, which saves time.
        var result = Tools.Run("pdflatex", scratch.Folder, "-draftmode", "-interaction=nonstopmode", "paper.tex");

        Assert.True(result.ExitCode == 0, result.Output);
        Assert.DoesNotContain("Missing character", File.ReadAllText(scratch["paper.log"]));
    }
}
