using System.Text;

namespace EpiLang.Tests.Compiler.Frontend.Syntax;

/// <summary>Checks that a model's text means what it says, by running it.</summary>
public class FileParserTests
{
    private const int WindowsLatin1CodePage = 1252;

    [Theory]
    [InlineData("1/2", 0.5)]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2**-1", 0.5)]
    [InlineData("8/4/2 - 3 - 1", -3)]
    [InlineData("2 × 3 · 4 − 1", 23)]
    [InlineData("5. + .5 + 1.e1", 15.5)]
    [InlineData("if 1 ≤ 2 < 3 and not 3 ≥ 4 or 1 == 2 then 1 else 2", 1)]
    [InlineData("if t > 0 then 1/t else 7", 7)]
    [InlineData("mod(t - 1, 7) + round(t + 2.5) + ceil(t + 0.1) + floor(t - 0.1)", 9)]
    [InlineData("floor((t + 49) / 49)", 1)]
    [InlineData("ln(exp(t + 2)) + log10(t + 1000) + max(t, 1, 2) + cos(pi)", 6)]
    [InlineData("steps(t, 5: 1, 6: 2) + ramp(t, -1: 0, 1: 10)", 6)]
    public void Expressions_mean_what_they_do_in_mathematics(string expression, double valueAtTimeZero)
    {
        var result = Run($"output x = {expression}", new() { To = 0 });

        AssertClose(valueAtTimeZero, result.Last("x"), relative: 1e-15);
    }

    [Fact]
    public void Statements_go_on_over_line_breaks()
    {
        const string model = """
            parameter a = 1,
             b = (1
             + 1); compartment S = 1
            flow f:
             -> S
             @ a *
             b
            output x = if a > 0
             then f * 3 # comment

             else 0
            scenario s
            {
             a = 2
             b = 1
            }
            """;

        var result = Run(model, new() { To = 0, Scenario = "s" });

        const double flowInScenario = 2 * 1;
        Assert.Equal([flowInScenario * 3], result["x"]);
    }

    [Fact]
    public void Few_words_are_reserved()
    {
        const string model = """
            parameter to = 1, method = 2, dt = 3, pi = 3, e = 1, at = 1, lambda = 1, exp = 2, `t` = 4
            compartment `state` = to, `in bed` = exp(exp), flow = `t`
            output every = at
            """;

        var result = Run(model);

        Assert.Equal(["t", "state", "in bed", "flow", "every"], result.Columns);
    }

    [Fact]
    public void Letters_that_look_alike_are_one()
    {
        const string microSign = "\u00B5";
        const string greekMu = "\u03BC";
        const string withCombiningAccent = "Infecte\u0301s";
        const string withAccentedLetter = "Infect\u00E9s";
        const string model = $"""
            parameter {microSign} = 2, {withCombiningAccent} = 3
            output x = {greekMu} * {withAccentedLetter}
            """;

        var result = Run(model, new() { To = 0 });

        Assert.Equal(2 * 3, result.Last("x"));
    }

    [Theory]
    [InlineData("\r\n", true)]
    [InlineData("\r", false)]
    [InlineData("\n", false)]
    public void Encodings_and_line_ends_do_not_matter(string lineEnd, bool hasByteOrderMark)
    {
        const string noBreakSpace = "\u00A0";
        const string model = $"""
            compartment Infectés = 1 “malades”
            flow Infectés -> @ 2 × Infectés{noBreakSpace}
            simulate to = 1

            """;
        double decayedForOneDay = Math.Exp(-2);
        using var scratch = new Scratch();

        foreach (var encoding in CommonEncodings())
        {
            var byteOrderMark = hasByteOrderMark ? encoding.Preamble : [];
            byte[] text = encoding.GetBytes(model.ReplaceLineEndings(lineEnd));
            string path = scratch.Write("m.epi", [.. byteOrderMark, .. text]);

            var result = EpiModel.Load(path).Run();

            AssertClose(decayedForOneDay, result.Last("Infectés"), relative: 1e-7);
        }
    }

    [Fact]
    public void Derived_values_follow_what_is_set()
    {
        const string model = """
            parameter beta = R0 * gamma, R0 = 2, gamma = 0.5
            compartment S = 100 - I, I = 1
            output b = beta
            """;

        var result = Run(model, new() { To = 0, Set = { ["R0"] = 3, ["I"] = 10 } });

        Assert.Equal(3 * 0.5, result.Last("b"));
        Assert.Equal(100 - 10, result.Last("S"));
    }

    [Fact]
    public void Flows_take_counts()
    {
        const string model = """
            parameter k = 3
            compartment X = 1, A = 1, B
            flow X -> 2 X @ X
            flow 2 A -> (k) B @ A^2
            """;

        var result = Run(model, new() { To = 1 });

        // X' = X gives e^t, and A' = -2 A^2 gives 1 / (1 + 2t). B gains 3 for every 2 that A loses.
        AssertClose(Math.Exp(1), result.Last("X"), relative: 1e-7);
        AssertClose(1 / 3.0, result.Last("A"), relative: 1e-7);
        AssertClose(1, result.Last("B"), relative: 1e-7);
    }

    [Theory]
    [InlineData("at 10: { x = 1; y = 2 }")]
    [InlineData("when t > 10: {\n x = 1\n y = 2\n}")]
    [InlineData("every 30 from 10:\n{ x = 1, y = 2 }")]
    public void A_block_may_follow_a_colon(string statement)
    {
        var result = Run($"state x = 0, y = 0\n{statement}");

        Assert.Equal([0, 1, 2], [result.At(9, "x"), result.At(11, "x"), result.At(11, "y")]);
    }

    private static Encoding[] CommonEncodings()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var windowsLatin1 = Encoding.GetEncoding(WindowsLatin1CodePage);
        return [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, windowsLatin1];
    }
}
