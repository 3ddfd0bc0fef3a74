using CsCheck;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Tests.Support.RandomExpressions;

namespace EpiLang.Tests.Compiler.Symbolic.Expressions;

/// <summary>Checks on random cases that building and rearranging expressions does not change their meaning.</summary>
public class ExprTests
{
    [Fact]
    public void Simplifying_keeps_the_value()
    {
        RandomExpressions.Text.ForSeeded(count: 500, text =>
        {
            var simplified = Bind(text);

            AssertClose(SyntaxEvaluator.AtStart(text), EvaluateAtStart(simplified), relative: 1e-9, absolute: 1e-11);
        });
    }

    [Fact]
    public void The_readable_form_keeps_the_value()
    {
        RandomExpressions.Text.ForSeeded(count: 500, text =>
        {
            var readable = ReadableForm.Of(Bind(text));

            AssertClose(SyntaxEvaluator.AtStart(text), EvaluateAtStart(readable), relative: 1e-9, absolute: 1e-11);
        });
    }

    [Fact]
    public void Emitted_code_gives_the_value_as_written()
    {
        // One model holds all the expressions, so that it is compiled only once.
        var manyExpressions = RandomExpressions.Text.Array[200];

        manyExpressions.ForSeeded(count: 1, texts =>
        {
            string outputs = string.Concat(texts.Select((text, i) => $"output o{i} = {text}\n"));

            var result = Run(Declarations + outputs);

            for (int i = 0; i < texts.Length; i++)
                AssertClose(SyntaxEvaluator.AtStart(texts[i]), result[$"o{i}"][0], relative: 1e-10, absolute: 1e-12);
        });
    }
}
