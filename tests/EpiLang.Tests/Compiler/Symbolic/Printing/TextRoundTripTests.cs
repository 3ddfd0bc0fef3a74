using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using static EpiLang.Tests.Support.RandomExpressions;

namespace EpiLang.Tests.Compiler.Symbolic.Printing;

public class TextRoundTripTests
{
    [Fact]
    public void Printing_and_parsing_again_gives_the_same_expression()
    {
        RandomExpressions.Text.ForSeeded(count: 500, text =>
        {
            var expression = Bind(text);
            var readable = ReadableForm.Of(expression);
            var derivative = Derivative.WithRespectTo(Bind("x")).Of(expression);

            AssertRoundTrips(expression);
            AssertRoundTrips(readable);
            AssertRoundTrips(derivative);
        });
    }

    private static void AssertRoundTrips(Expr expression)
    {
        string printed = TextNotation.Format(expression);
        Assert.Same(expression, Bind(printed));
    }
}
