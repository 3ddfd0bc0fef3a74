namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class DataRowBinderTests
{
    private const string Decay = """
        parameter r = 0.3
        compartment X = 1000
        flow loss: X -> @ r * X

        """;

    private const string ObservedThroughLet = """
        let found = column("tested") * incidence(loss, gap) + gap
        observe diff(y) ~ poisson(found)
        """;

    [Theory]
    [InlineData("flow X -> @ column(\"n\") * X", "EPI0222", "column(\"n\")")]
    [InlineData("let n = diff(column(\"n\"))\nflow X -> @ n * X", "EPI0222", "diff(column(\"n\"))")]
    [InlineData("flow X -> @ X / gap", "EPI0222", "parameter gap = 1")]
    [InlineData("parameter p = gap", "EPI0222", "gap")]
    [InlineData("when X < gap: r = 0", "EPI0222", "gap")]
    [InlineData("let n = incidence(loss, gap)\noutput o = 2 * n", "EPI0222", "the output 'o'")]
    [InlineData("output o = diff(X)", "EPI0223", "incidence(FLOW)")]
    [InlineData("observe y ~ poisson(diff(X))", "EPI0223", "observe diff(cases)")]
    [InlineData("observe log(y) ~ normal(X, 1)", "EPI0220", "lognormal")]
    [InlineData("observe y ~ poisson(incidence(loss, 2 * gap))", "EPI0206", "'gap' alone")]
    [InlineData("observe y ~ binomial(column(tested), r)", "EPI0206", "column(\"tested\")")]
    [InlineData("observe y ~ binomial(tested, r)", "EPI0201", "column(\"tested\")")]
    public void A_misuse_of_the_data_is_refused(string lines, string code, string mention) =>
        AssertFails(code, () => EpiModel.Parse(Decay + lines), mention);

    [Fact]
    public void A_model_that_observes_through_a_let_still_runs()
    {
        var result = Run(Decay + ObservedThroughLet, new RunOptions { To = 2 });

        AssertClose(1000 * Math.Exp(-0.6), result.Last("X"), relative: 1e-5);
    }

    [Fact]
    public void A_let_that_reads_the_data_is_no_column_of_a_run()
    {
        var options = new RunOptions { Columns = ["found"] };

        var error = Assert.Throws<EpiLangException>(() => Run(Decay + ObservedThroughLet, options));

        Assert.Contains("'found' reads the data", error.Message);
    }
}
