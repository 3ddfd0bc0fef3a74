namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class DiagnosticTests
{
    private const string Head = "parameter beta = 1, gamma = 1\ncompartment S = 9, I = 1, R\n";

    // The span that must be underlined stands between « and ».
    [Theory]
    [InlineData("flow S -> I @ «2 beta» * S", "EPI0104", "2 * beta")]
    [InlineData("flow S -> I @ «beta S» I", "EPI0104", "beta * S")]
    [InlineData("flow S -> I @ «2(»S + I)", "EPI0104", "operator")]
    [InlineData("flow S -> I @ «beta»(S + I)", "EPI0204", "beta * (")]
    [InlineData("parameter mu = «0,5»", "EPI0105", "0.5")]
    [InlineData("flow S -> I @ «0,5» * S", "EPI0105", "0.5")]
    [InlineData("flow S -> I @ exp(«0,5») * S", "EPI0105", "0.5")]
    [InlineData("«dS/dt» = -beta * S", "EPI0106", "S' =")]
    [InlineData("flow S «=>» I @ beta * S", "EPI0107", "->")]
    [InlineData("flow S «-->» I @ beta * S", "EPI0107", "->")]
    [InlineData("flow f: S «<->» I @ beta * S", "EPI0107", "each direction")]
    [InlineData("flow S -> I «beta» * S", "EPI0107", "@")]
    [InlineData("flow S -> «I»", "EPI0107", "@")]
    [InlineData("«paramter» mu = 1\nflow S -> I @ mu * S", "EPI0108", "'parameter'")]
    [InlineData("«S» -> I @ beta * S", "EPI0108", "flow")]
    [InlineData("«mu» = 1", "EPI0108", "parameter mu")]
    [InlineData("flow S -> I @ «betta» * S\nflow I -> R @ betta * I", "EPI0201", "did you mean 'beta'?")]
    [InlineData("flow S -> «J» @ beta * S", "EPI0201", "compartment J")]
    [InlineData("flow S -> I @ beta * «SI»", "EPI0201", "S * I")]
    [InlineData("flow S -> I @ «expp»(1) * S", "EPI0201", "'exp'")]
    [InlineData("flow S -> I @ beta * «(»S + 1\nflow I -> R @ gamma * I", "EPI0103", ")")]
    [InlineData("flow S -> I @ beta * S«)»", "EPI0101", "closes nothing")]
    [InlineData("flow S -> I @ beta «*»\nflow I -> R @ gamma * I", "EPI0101", "missing")]
    [InlineData("parameter mu = 5«%»", "EPI0102", "0.05")]
    [InlineData("parameter mu = 1 «\"»open", "EPI0103", "quotation")]
    [InlineData("output x = if S «=» 0 then 1 else 2", "EPI0101", "==")]
    [InlineData("output x = if S > 0 then «1»", "EPI0101", "else")]
    [InlineData("output x = «1e999»", "EPI0110", "1e308")]
    [InlineData("parameter «beta» = 2", "EPI0202", "line 1")]
    [InlineData("let «a» = b\nlet b = a + 1", "EPI0203", "a -> b -> a")]
    [InlineData("parameter «a» = b, b = a", "EPI0203", "a -> b -> a")]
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
    [InlineData("simulate from = «2021-02-29»\nat 2021-03-05: S = 1", "EPI0109", "calendar")]
    [InlineData("at «2020-03-01»: S = 1", "EPI0211", "simulate from")]
    [InlineData("output x = steps(t, 0: 1, 50: 2, «40»: 3)", "EPI0212", "50")]
    [InlineData("parameter R0 = 2, b = R0 * gamma\nat 30: «R0» = 1", "EPI0213", "let b")]
    [InlineData("scenario «base» { beta = 1 }", "EPI0219", "another name")]
    [InlineData("scenario s { gamma = 2; «beta = 2 * gamma» }", "EPI0219", "old value")]
    [InlineData("estimate «beta in 5..1»", "EPI0220", "bound")]
    [InlineData("dimension d = 1..3\ncompartment X[d]\noutput x = X[«4»]", "EPI0214", "1 to 3")]
    [InlineData("dimension d = 1..3\ncompartment X[d]\noutput x = «X»", "EPI0214", "sum(X)")]
    [InlineData(
        "dimension d = 1..3\ncompartment X[d]\nflow [a in d]: X[a] -> X[«a + 1»] @ X[a]",
        "EPI0214",
        "when a is 3"
    )]
    [InlineData(
        "dimension d = 1..3; dimension e = 1..3\ncompartment X[d]\noutput x[a in e] = X[«a»]",
        "EPI0214",
        "'e'"
    )]
    [InlineData("dimension d = [beta, other]\ncompartment X[d]\noutput x = X[«beta»]", "EPI0214", "quotes")]
    [InlineData("dimension d = [child, adult]\ncompartment X[d]\noutput x = X[«chlid»]", "EPI0214", "'child'")]
    [InlineData("dimension d = [a, «a»]", "EPI0215", "twice")]
    [InlineData(
        "dimension d = 1..3\nparameter C[d, d] = «[[1, 2], [3, 4]]»",
        "EPI0216",
        "2 x 2 values, but [d, d] needs 3 x 3"
    )]
    [InlineData("dimension d = 1..100000\ncompartment «X[d, d]»", "EPI0217", "2,000,000")]
    public void One_mistake_gives_one_error_at_its_place(string marked, string code, string advice)
    {
        string text = Head + marked.Replace("«", "").Replace("»", "");
        var error = Fails(code, () => EpiModel.Parse(text), advice);
        string[] before = (Head + marked[..marked.IndexOf('«')]).Split('\n');
        Assert.Equal(
            (before.Length, before[^1].Length + 1, marked.Split('«', '»')[1]),
            (error.Line, error.Column, error.Place.Text)
        );
    }

    [Fact]
    public void A_diagnostic_shows_its_line_and_a_remedy() =>
        Assert.Equal(
            "m.epi:3:15: error EPI0201: unknown name 'betta'\n    flow S -> I @ betta * S\n                  ^^^^^\n    did you mean 'beta'?",
            Fails("EPI0201", () => EpiModel.Parse(Head + "flow S -> I @ betta * S", "m.epi")).ToString()
        );

    [Fact]
    public void All_mistakes_are_reported_together()
    {
        var failure = Assert.Throws<EpiLangException>(() =>
            EpiModel.Parse(Head + "flow S -> I @ 2 beta\nflow I -> R @ gama * Q\nsimulate too = 3")
        );
        Assert.Equal(
            [(3, "EPI0104"), (4, "EPI0201"), (4, "EPI0201"), (5, "EPI0210")],
            failure.Diagnostics.Select(each => (each.Line, each.Code))
        );
    }

    [Theory]
    [InlineData("beta * I", true)]
    [InlineData("100", true)]
    [InlineData("min(5, beta)", true)]
    [InlineData("if t > 5 then 1 else 0", true)]
    [InlineData("beta * S * I", false)]
    [InlineData("if S > 0 then 100 else 0", false)]
    [InlineData("if S > beta then 100 else 0", false)]
    [InlineData("min(beta, S)", false)]
    [InlineData("1 - exp(-beta * S)", false)]
    [InlineData("S^beta", false)]
    [InlineData("beta * S - gamma * I", false)]
    [InlineData("max(0, S - 5)", false)]
    public void A_rate_that_does_not_vanish_is_warned_of(string rate, bool warns) =>
        Assert.Equal(
            warns,
            EpiModel.Parse($"{Head}flow S -> I @ {rate}").Warnings.Any(warning => warning.Code == "EPI0301")
        );

    [Fact]
    public void What_is_never_used_is_warned_of() =>
        Assert.Equal(
            [
                "parameter 'a' is never used",
                "let 'c' is never used",
                "state 'x' has no equation, flow or event, so it never changes",
            ],
            EpiModel
                .Parse("parameter a = 1\nparameter b = 1 # unused\nlet c = 2\nstate x")
                .Warnings.Select(warning => warning.Message)
        );

    [Fact]
    public void The_examples_have_no_warning() =>
        Assert.All(ExampleNames, name => Assert.Empty(Example(name).Warnings.Concat(Example(name).Check())));

    [Fact]
    public void An_empty_model_is_an_error() => Fails("EPI0218", () => EpiModel.Parse("# nothing\n"));

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("2^", "")]
    [InlineData("if t > 1 then 1 else ", "")]
    public void Deep_nesting_gives_one_line(string open, string close)
    {
        int depth = open.Length > 2 ? 100_000 : 200_000;
        var error = Fails("EPI0111", () =>
            EpiModel.Parse(
                $"output x = {string.Concat(Enumerable.Repeat(open, depth))}1{string.Concat(Enumerable.Repeat(close, depth))}"
            )
        );
        Assert.DoesNotContain('\n', error.ToString());
    }

    [Fact]
    public void A_long_chain_of_lets_works_or_is_refused()
    {
        static string Chain(int length) =>
            $"state y = 1; y' = -a0\n{string.Concat(Enumerable.Range(0, length).Select(k => $"let a{k} = a{k + 1}\n"))}let a{length} = y\nsimulate to = 1";
        Close(Math.Exp(-1), Run(Chain(2000)).Last("y"), 1e-7);
        Fails("EPI0217", () => EpiModel.Parse(Chain(30_000)));
    }

    [Fact]
    public void A_sum_of_5000_terms_is_ordinary() =>
        Close(
            Enumerable.Range(1, 5000).Sum(k => 1.0 / k * Math.Log(1 + k)),
            Run(
                    $"state y\ny' = {string.Join(" + ", Enumerable.Range(1, 5000).Select(k => $"1 / (1 + {k} * t)"))}\nsimulate to = 1"
                )
                .Last("y"),
            1e-6
        );
}
