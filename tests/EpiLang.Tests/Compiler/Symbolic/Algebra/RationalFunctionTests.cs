using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Tests.Support.RandomExpressions;

namespace EpiLang.Tests.Compiler.Symbolic.Algebra;

public class RationalFunctionTests
{
    // A larger budget would factor more of the random cases, and slow the test.
    private const long Budget = 20_000;

    [Fact]
    public void Factoring_keeps_the_value()
    {
        RandomExpressions.Text.ForSeeded(count: 500, text =>
        {
            var factored = FactorIfAffordable(Bind(text));

            AssertClose(SyntaxEvaluator.AtStart(text), EvaluateAtStart(factored), relative: 1e-9, absolute: 1e-11);
        });
    }

    private static Expr FactorIfAffordable(Expr expression)
    {
        try
        {
            return new RationalFunctionField(Budget).Of(expression).ToExpr();
        }
        catch (TooLargeException)
        {
            return expression;
        }
    }
}
