namespace EpiLang.Tests.Compiler.Frontend;

/// <summary>Tests the error for a few lines of a model, in which « and » mark the span to be underlined.</summary>
internal static class MarkedModel
{
    /// <summary>The two lines that come before the marked ones, and declare the names that those may use.</summary>
    public const string Declarations = """
        parameter beta = 1, gamma = 1
        compartment S = 9, I = 1, R

        """;

    public static void AssertOneError(string markedLines, string code, string advice)
    {
        string[] parts = (Declarations + markedLines).Split('«', '»');
        string[] linesBeforeMark = parts[0].Split('\n');
        string markedText = parts[1];

        var error = AssertFails(code, () => EpiModel.Parse(string.Concat(parts)), advice);

        Assert.Equal(linesBeforeMark.Length, error.Line);
        Assert.Equal(linesBeforeMark[^1].Length + 1, error.Column);
        Assert.Equal(markedText, error.Place.Text);
    }
}
