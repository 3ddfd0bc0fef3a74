using System.Xml.Linq;
using SkiaSharp;

namespace EpiLang.Tests.Cli.Pictures;

/// <summary>The pictures that 'epilang run --plot' saves.</summary>
public sealed class PlotTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sirt", "", "T: treated")]
    [InlineData("sirt", "--vary alpha=0,0.25", "alpha = 0.25")]
    [InlineData("sirt", "--vary alpha=0..0.2:4 --vary beta=0.3..0.6:4 --table peaks --columns I", "beta")]
    [InlineData("sirt", "--phase S,I", "S: susceptible")]
    [InlineData("sirt", "--method gillespie --seed 1", "ODE")]
    [InlineData("sirt", "--method gillespie --seed 1 --runs 20", "median")]
    [InlineData("sirt", "--method gillespie --seed 1 --runs 20 --table final", "Runs")]
    [InlineData("vaccination", "--scenario all --log", "Mar")]
    public void A_plot_says_what_it_shows(string example, string flags, string label)
    {
        string text = TextOfPlot(ExamplePath(example), flags);

        Assert.Contains(label, text);
    }

    [Fact]
    public void Markup_stays_text_in_a_plot()
    {
        string modelPath = scratch.Write("m.epi", ModelWithMarkup.Text);

        string text = TextOfPlot(modelPath);

        Assert.Contains(ModelWithMarkup.DescriptionOfS, text);
    }

    [ToolFact("env")]
    public void A_plot_has_text_without_any_installed_font()
    {
        string emptyFontConfig = scratch.Write("fonts.conf", "<fontconfig/>");
        string[] command = [Tools.EpilangPath, "run", ExamplePath("sir_demography"), "--plot", "p.png"];

        Tools.Run("env", scratch.Folder, [$"FONTCONFIG_FILE={emptyFontConfig}", .. command]).AssertSuccess();

        // The top fourteenth of the picture holds only the title. With no letters it would have no dark pixels.
        using var picture = SKBitmap.Decode(scratch["p.png"]);
        var titlePixels = picture.Pixels.Take(picture.Width * picture.Height / 14);
        int darkPixels = titlePixels.Count(pixel => pixel.Red < 128);
        Assert.InRange(darkPixels, 500, 50_000);
    }

    [Fact]
    public void An_svg_places_whole_lines_so_that_any_font_fits()
    {
        Scratch.RunEpilang("run", ExamplePath("vaccination"), "--plot", scratch["p.svg"]).AssertSuccess();

        // In DejaVu Sans the letters J, a and n are 604, 1255 and 1298 units wide, of 2048 to the em.
        var label = XDocument.Load(scratch["p.svg"]).Descendants().First(element => element.Value == "Jan");
        Assert.DoesNotContain(",", label.Attribute("x").Value);
        AssertClose(12.0 * (604 + 1255 + 1298) / 2048, (double)label.Attribute("textLength"), 1e-3);
    }

    [Fact]
    public void Markers_after_a_dashed_line_draw_no_complaint_from_Skia()
    {
        string[] flags = CommandLine.Words("--method gillespie --seed 1 --phase S,I --plot p.svg --out p.csv");

        var result = Tools.Run(Tools.EpilangPath, scratch.Folder, ["run", ExamplePath("sirt"), .. flags]);

        Assert.DoesNotContain("path effect", result.AssertSuccess().Error + result.Output);
    }

    /// <summary>Plots a model as SVG, and returns all the text in the picture.</summary>
    private string TextOfPlot(string modelPath, string flags = "")
    {
        string plotPath = scratch["p.svg"];
        Scratch.RunEpilang(["run", modelPath, "--plot", plotPath, .. CommandLine.Words(flags)]).AssertSuccess();
        return XDocument.Load(plotPath).Root.Value;
    }
}
