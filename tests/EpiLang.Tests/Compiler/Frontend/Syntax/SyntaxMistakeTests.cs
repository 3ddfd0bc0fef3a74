namespace EpiLang.Tests.Compiler.Frontend.Syntax;

public class SyntaxMistakeTests
{
    [Theory]
    [InlineData("flow S -> I @ beta * S«)»", "EPI0101", "closes nothing")]
    [InlineData(
        """
            flow S -> I @ beta «*»
            flow I -> R @ gamma * I
            """,
        "EPI0101",
        "missing"
    )]
    [InlineData("output x = if S «=» 0 then 1 else 2", "EPI0101", "==")]
    [InlineData("output x = if S > 0 then «1»", "EPI0101", "else")]
    [InlineData("parameter mu = 5«%»", "EPI0102", "0.05")]
    [InlineData(
        """
            flow S -> I @ beta * «(»S + 1
            flow I -> R @ gamma * I
            """,
        "EPI0103",
        ")"
    )]
    [InlineData("parameter mu = 1 «\"»open", "EPI0103", "quotation")]
    [InlineData("flow S -> I @ «2 beta» * S", "EPI0104", "2 * beta")]
    [InlineData("flow S -> I @ «beta S» I", "EPI0104", "beta * S")]
    [InlineData("flow S -> I @ «2(»S + I)", "EPI0104", "operator")]
    [InlineData("parameter mu = «0,5»", "EPI0105", "0.5")]
    [InlineData("flow S -> I @ «0,5» * S", "EPI0105", "0.5")]
    [InlineData("flow S -> I @ exp(«0,5») * S", "EPI0105", "0.5")]
    public void A_malformed_expression_gives_one_error_at_its_place(string markedLines, string code, string advice) =>
        MarkedModel.AssertOneError(markedLines, code, advice);

    [Theory]
    [InlineData("«dS/dt» = -beta * S", "EPI0106", "S' =")]
    [InlineData("flow S «=>» I @ beta * S", "EPI0107", "->")]
    [InlineData("flow S «-->» I @ beta * S", "EPI0107", "->")]
    [InlineData("flow f: S «<->» I @ beta * S", "EPI0107", "each direction")]
    [InlineData("flow S -> I «beta» * S", "EPI0107", "@")]
    [InlineData("flow S -> «I»", "EPI0107", "@")]
    [InlineData(
        """
            «paramter» mu = 1
            flow S -> I @ mu * S
            """,
        "EPI0108",
        "'parameter'"
    )]
    [InlineData("«S» -> I @ beta * S", "EPI0108", "flow")]
    [InlineData("«mu» = 1", "EPI0108", "parameter mu")]
    [InlineData(
        """
            simulate from = «2021-02-29»
            at 2021-03-05: S = 1
            """,
        "EPI0109",
        "calendar"
    )]
    [InlineData("output x = «1e999»", "EPI0110", "1e308")]
    public void A_malformed_statement_or_literal_gives_one_error_at_its_place(
        string markedLines,
        string code,
        string advice
    ) => MarkedModel.AssertOneError(markedLines, code, advice);

    [Theory]
    [InlineData("(", ")", 200_000)]
    [InlineData("-", "", 200_000)]
    [InlineData("2^", "", 200_000)]
    [InlineData("if t > 1 then 1 else ", "", 100_000)]
    public void Deep_nesting_gives_an_error_of_one_line(string opening, string closing, int depth)
    {
        string model = $"output x = {Repeat(opening, depth)}1{Repeat(closing, depth)}";

        var error = AssertFails("EPI0111", () => EpiModel.Parse(model));

        Assert.DoesNotContain('\n', error.ToString());
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
