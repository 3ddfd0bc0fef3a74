namespace EpiLang.Tests.Compiler.Frontend.Binding;

public class LinterTests
{
    [Fact]
    public void What_is_never_used_is_warned_of()
    {
        const string text = """
            parameter a = 1
            parameter b = 1 # unused
            let c = 2
            state x
            """;
        string[] expected =
        [
            "parameter 'a' is never used",
            "let 'c' is never used",
            "state 'x' has no equation, flow or event, so it never changes",
        ];

        var model = EpiModel.Parse(text);

        Assert.Equal(expected, model.Warnings.Select(warning => warning.Message));
    }

    [Fact]
    public void The_examples_have_no_warning()
    {
        Assert.All(ExampleNames, name =>
        {
            var model = LoadExample(name);

            Assert.Empty(model.Warnings);
            Assert.Empty(model.Check());
        });
    }

    [Fact]
    public void An_empty_model_is_an_error() => AssertFails("EPI0218", () => EpiModel.Parse("# nothing\n"));
}
