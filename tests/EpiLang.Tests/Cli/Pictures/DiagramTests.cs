using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace EpiLang.Tests.Cli.Pictures;

/// <summary>The flow diagrams that 'epilang show diagram' prints.</summary>
public class DiagramTests
{
    [Fact]
    public void A_diagram_has_a_box_for_each_family_and_a_rate_on_each_arrow()
    {
        // In DOT, a backslash ends the first line of a box's label.
        const string boxPattern = @"  n\d \[label=""(?<name>[^\\]*)";

        string dot = Scratch.RunEpilang("show", "diagram", ExamplePath("ages")).AssertSuccess().Output;

        var boxNames = Regex.Matches(dot, boxPattern).Select(box => box.Groups["name"].Value);
        Assert.Equal(["S[age]", "I[age]", "R[age]"], boxNames);
        Assert.Contains("n1 -> n2 [label=\"gamma*I[a]\"]", dot);
    }

    [Fact]
    public void Markup_stays_text_in_svg()
    {
        string svg = DiagramOfModelWithMarkup("svg");

        Assert.Contains(ModelWithMarkup.DescriptionOfS, XDocument.Parse(svg).Root.Value);
    }

    [Fact]
    public void Markup_is_escaped_in_mermaid()
    {
        string mermaid = DiagramOfModelWithMarkup("mermaid");

        Assert.DoesNotContain("<i>", mermaid);
    }

    private static string DiagramOfModelWithMarkup(string format)
    {
        using var scratch = new Scratch();
        string modelPath = scratch.Write("m.epi", ModelWithMarkup.Text);
        return Scratch.RunEpilang("show", "diagram", modelPath, "--format", format).AssertSuccess().Output;
    }
}
