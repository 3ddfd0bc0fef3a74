namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class ModelBinderTests
{
    [Theory]
    [InlineData(
        """
            flow S -> I @ «betta» * S
            flow I -> R @ betta * I
            """,
        "EPI0201",
        "did you mean 'beta'?"
    )]
    [InlineData("flow S -> «J» @ beta * S", "EPI0201", "compartment J")]
    [InlineData("flow S -> I @ beta * «SI»", "EPI0201", "S * I")]
    [InlineData("flow S -> I @ «expp»(1) * S", "EPI0201", "'exp'")]
    [InlineData("parameter «beta» = 2", "EPI0202", "line 1")]
    [InlineData(
        """
            let «a» = b
            let b = a + 1
            """,
        "EPI0203",
        "a -> b -> a"
    )]
    [InlineData("parameter «a» = b, b = a", "EPI0203", "a -> b -> a")]
    [InlineData("flow S -> I @ «beta»(S + I)", "EPI0204", "beta * (")]
    [InlineData("flow «beta» -> I @ S", "EPI0204", "compartment")]
    [InlineData("parameter «t» = 1", "EPI0204", "time")]
    [InlineData("output x = 2 * «(S > 0)»", "EPI0205", "then 1 else 0")]
    [InlineData("output x = if «S» then 1 else 2", "EPI0205", "> 0")]
    [InlineData("output x = «log(S, 2)»", "EPI0206", "base")]
    [InlineData("parameter mu = «1 + t»", "EPI0207", "let mu")]
    [InlineData("flow f: S -> I @ «S * incidence(f)»", "EPI0207", "cumulative")]
    [InlineData("parameter «mu»", "EPI0208", "mu = ")]
    [InlineData("«S'» = -S", "EPI0209", "state S")]
    [InlineData("simulate method = «rk5»", "EPI0210", "rk4")]
    [InlineData("simulate dt = «0»", "EPI0210", "above 0")]
    [InlineData("every «0»: S = 1", "EPI0210", "without end")]
    [InlineData("at «2020-03-01»: S = 1", "EPI0211", "simulate from")]
    [InlineData("output x = steps(t, 0: 1, 50: 2, «40»: 3)", "EPI0212", "50")]
    [InlineData(
        """
            parameter R0 = 2, b = R0 * gamma
            at 30: «R0» = 1
            """,
        "EPI0213",
        "let b"
    )]
    [InlineData("scenario «base» { beta = 1 }", "EPI0219", "another name")]
    [InlineData("scenario s { gamma = 2; «beta = 2 * gamma» }", "EPI0219", "old value")]
    [InlineData("estimate «beta in 5..1»", "EPI0220", "bound")]
    public void A_mistake_of_meaning_gives_one_error_at_its_place(string markedLines, string code, string advice) =>
        MarkedModel.AssertOneError(markedLines, code, advice);

    [Fact]
    public void A_diagnostic_shows_its_line_and_a_remedy()
    {
        const string model = MarkedModel.Declarations + "flow S -> I @ betta * S";
        const string expected = """
            m.epi:3:15: error EPI0201: unknown name 'betta'
                flow S -> I @ betta * S
                              ^^^^^
                did you mean 'beta'?
            """;

        var error = AssertFails("EPI0201", () => EpiModel.Parse(model, "m.epi"));

        Assert.Equal(expected, error.ToString());
    }

    [Fact]
    public void All_mistakes_are_reported_together()
    {
        const string mistakes = """
            flow S -> I @ 2 beta
            flow I -> R @ gama * Q
            simulate too = 3
            """;

        var failure = Assert.Throws<EpiLangException>(() => EpiModel.Parse(MarkedModel.Declarations + mistakes));

        var linesAndCodes = failure.Diagnostics.Select(diagnostic => (diagnostic.Line, diagnostic.Code));
        Assert.Equal([(3, "EPI0104"), (4, "EPI0201"), (4, "EPI0201"), (5, "EPI0210")], linesAndCodes);
    }
}
