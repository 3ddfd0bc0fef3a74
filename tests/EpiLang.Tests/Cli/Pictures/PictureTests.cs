using System.Text.RegularExpressions;
using System.Xml.Linq;
using SkiaSharp;

namespace EpiLang.Tests.Cli.Pictures;

public sealed class PictureTests : IDisposable
{
    private const string Markup = "</svg><script>document.title='x'</script> & <b>";

    private const string Marked = $"""
        model Marked "{Markup}"
        parameter beta = 0.5 "{Markup}"
        compartment S = 99 "<i>well</i>", I = 1
        infected I
        flow S -> I @ beta * S * I / 100
        flow I -> @ 0.1 * I
        """;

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
        Scratch
            .Epilang([
                "run",
                ExamplePath(example),
                "--plot",
                scratch["p.svg"],
                .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ])
            .Done();
        Assert.Contains(label, XDocument.Load(scratch["p.svg"]).Root.Value);
    }

    [ToolFact("env")]
    public void A_plot_has_text_without_any_installed_font()
    {
        Tools
            .Run(
                "env",
                scratch.Folder,
                $"FONTCONFIG_FILE={scratch.Write("fonts.conf", "<fontconfig/>")}",
                Tools.Epilang,
                "run",
                ExamplePath("sir_demography"),
                "--plot",
                "p.png"
            )
            .Done();
        using var picture = SKBitmap.Decode(scratch["p.png"]);
        Assert.InRange(
            picture.Pixels.Take(picture.Width * picture.Height / 14).Count(pixel => pixel.Red < 128),
            500,
            50_000
        );
    }

    [Fact]
    public void Markup_stays_text_in_pictures()
    {
        string model = scratch.Write("m.epi", Marked);
        Scratch.Epilang("run", model, "--plot", scratch["p.svg"]).Done();
        Assert.All(
            [
                File.ReadAllText(scratch["p.svg"]),
                Scratch.Epilang("show", "diagram", model, "--format", "svg").Done().Out,
            ],
            svg => Assert.Contains("<i>well</i>", XDocument.Parse(svg).Root.Value)
        );
        Assert.DoesNotContain("<i>", Scratch.Epilang("show", "diagram", model, "--format", "mermaid").Done().Out);
    }

    [Fact]
    public void A_diagram_has_a_box_for_each_family_and_a_rate_on_each_arrow()
    {
        string dot = Scratch.Epilang("show", "diagram", ExamplePath("ages")).Done().Out;
        Assert.Equal(
            ["S[age]", "I[age]", "R[age]"],
            Regex.Matches(dot, @"  n\d \[label=""([^\\]*)").Select(match => match.Groups[1].Value)
        );
        Assert.Contains("n1 -> n2 [label=\"gamma*I[a]\"]", dot);
    }

    [ToolFact("chromium")]
    public void A_browser_shows_the_report_with_its_pictures_and_formulas()
    {
        Scratch.Epilang("report", scratch.Write("m.epi", Marked), "--out", scratch["r.html"]).Done();
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.DoesNotMatch("(src|href)=\"(?!data:|#)", page);
        // The report forbids scripts, so the page that measures it holds it in a frame.
        scratch.Write(
            "probe.html",
            """
            <iframe src="r.html" width="360" onload="const d = this.contentDocument; document.body.textContent = [
                'scripts ' + d.scripts.length, 'pictures ' + (d.images.length > 2 && [...d.images].every(i => i.naturalWidth > 0)),
                'fractions ' + (d.querySelector('mfrac').getBoundingClientRect().height > 10),
                'fits ' + (d.documentElement.scrollWidth <= 360), d.body.innerText].join('\n')"></iframe>
            """
        );
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        string seen = System.Net.WebUtility.HtmlDecode(
            Tools
                .Run(
                    "chromium",
                    scratch.Folder,
                    [
                        "--headless",
                        .. sandbox,
                        "--disable-gpu",
                        "--disable-background-networking",
                        "--allow-file-access-from-files",
                        $"--user-data-dir={scratch["profile"]}",
                        "--dump-dom",
                        new Uri(scratch["probe.html"]).AbsoluteUri,
                    ]
                )
                .Done()
                .Out
        );
        Assert.All(
            ["scripts 0", "pictures true", "fractions true", "fits true", Markup, "Jacobian", "unstable", "80%"],
            text => Assert.Contains(text, seen)
        );
    }
}
