namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class LargeModelTests
{
    private const string TooLarge = "EPI0217";

    [Fact]
    public void A_chain_of_2000_lets_works()
    {
        double exact = Math.Exp(-1);

        var result = Run(DecayThroughLets(2000));

        AssertClose(exact, result.Last("y"), relative: 1e-7);
    }

    [Fact]
    public void A_chain_of_lets_past_the_limit_is_refused() =>
        AssertFails(TooLarge, () => EpiModel.Parse(DecayThroughLets(30_000)));

    [Fact]
    public void A_sum_of_5000_terms_works()
    {
        var coefficients = Enumerable.Range(1, 5000);
        string terms = string.Join(" + ", coefficients.Select(k => $"1 / (1 + {k} * t)"));
        string model = $"""
            state y
            y' = {terms}
            simulate to = 1
            """;

        // The integral of 1 / (1 + k t) from 0 to 1 is log(1 + k) / k.
        double exact = coefficients.Sum(k => 1.0 / k * Math.Log(1 + k));

        var result = Run(model);

        AssertClose(exact, result.Last("y"), relative: 1e-6);
    }

    [Fact]
    public void A_dimension_set_past_the_limit_is_refused()
    {
        var options = new RunOptions { Set = { ["P"] = 1e6 } };

        AssertFails(TooLarge, () => LoadExample("regions").Run(options), "2,000,000");
    }

    /// <summary>The equation y' = -y with y(0) = 1, whose right side reaches y through a chain of lets.</summary>
    private static string DecayThroughLets(int length)
    {
        var links = Enumerable.Range(0, length).Select(k => $"let a{k} = a{k + 1}");
        return $"""
            state y = 1; y' = -a0
            {string.Join('\n', links)}
            let a{length} = y
            simulate to = 1
            """;
    }
}
