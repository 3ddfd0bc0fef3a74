namespace EpiLang.Tests.Cli;

/// <summary>A model whose descriptions hold markup, which every picture and page must show as plain text.</summary>
internal static class ModelWithMarkup
{
    public const string Description = "</svg><script>document.title='x'</script> & <b>";
    public const string DescriptionOfS = "<i>well</i>";

    public const string Text = $"""
        model Marked "{Description}"
        parameter beta = 0.5 "{Description}"
        compartment S = 99 "{DescriptionOfS}", I = 1
        infected I
        flow S -> I @ beta * S * I / 100
        flow I -> @ 0.1 * I
        """;
}
