using System.Text;

namespace EpiLang.Tests.Compiler.Frontend.Syntax;

public class TextTests
{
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
    public void Expressions_mean_what_they_do_in_mathematics(string expression, double value) =>
        Close(value, Run($"output x = {expression}", new() { To = 0 }).Last("x"), 1e-15);

    [Fact]
    public void Statements_go_on_over_line_breaks() =>
        Assert.Equal(
            [6.0],
            Run(
                "parameter a = 1,\n b = (1\n + 1); compartment S = 1\nflow f:\n -> S\n @ a *\n b\noutput x = if a > 0\n then f * 3 # comment\n\n else 0\nscenario s\n{\n a = 2\n b = 1\n}",
                new() { To = 0, Scenario = "s" }
            )["x"]
        );

    [Fact]
    public void Few_words_are_reserved() =>
        Assert.Equal(
            ["t", "state", "in bed", "flow", "every"],
            Run(
                "parameter to = 1, method = 2, dt = 3, pi = 3, e = 1, at = 1, lambda = 1, exp = 2, `t` = 4\ncompartment `state` = to, `in bed` = exp(exp), flow = `t`\noutput every = at"
            ).Columns
        );

    [Fact]
    public void Letters_that_look_alike_are_one() =>
        Assert.Equal(
            6,
            Run("parameter \u00B5 = 2, Infecte\u0301s = 3\noutput x = \u03BC * Infect\u00E9s", new() { To = 0 })
                .Last("x")
        );

    [Fact]
    public void Encodings_and_line_ends_do_not_matter()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        const string text =
            "compartment Infectés = 1 “malades”\nflow Infectés -> @ 2 × Infectés\u00A0\nsimulate to = 1\n";
        using var scratch = new Scratch();
        foreach (
            var encoding in new[]
            {
                Encoding.UTF8,
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                Encoding.GetEncoding(1252),
            }
        )
        {
            foreach (var (mark, end) in new[] { (true, "\r\n"), (false, "\r"), (false, "\n") })
                Close(
                    Math.Exp(-2),
                    EpiModel
                        .Load(
                            scratch.Write(
                                "m.epi",
                                [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(text.Replace("\n", end))]
                            )
                        )
                        .Run()
                        .Last("Infectés"),
                    1e-7
                );
        }
    }

    [Fact]
    public void Derived_values_follow_what_is_set()
    {
        var result = Run(
            "parameter beta = R0 * gamma, R0 = 2, gamma = 0.5\ncompartment S = 100 - I, I = 1\noutput b = beta",
            new() { To = 0, Set = { ["R0"] = 3, ["I"] = 10 } }
        );
        Assert.Equal((1.5, 90), (result.Last("b"), result.Last("S")));
    }

    [Fact]
    public void Flows_take_counts() =>
        Close(
            [Math.Exp(1), 1 / 3.0, 1],
            Run(
                "parameter k = 3\ncompartment X = 1, A = 1, B\nflow X -> 2 X @ X\nflow 2 A -> (k) B @ A^2",
                new() { To = 1 }
            )
                is var result
                ? [result.Last("X"), result.Last("A"), result.Last("B")]
                : [],
            1e-7
        );
}
