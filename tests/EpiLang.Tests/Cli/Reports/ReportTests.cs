using System.Net;

namespace EpiLang.Tests.Cli.Reports;

public sealed class ReportTests : IDisposable
{
    private const string ReportName = "r.html";

    /// <summary>
    /// A page that measures the report and prints what it finds, then the report's text. The report forbids scripts,
    /// so this page holds it in a frame, which is as narrow as a phone.
    /// </summary>
    private const string MeasuringPage = $$"""
        <script>
        function measure(report) {
            const images = [...report.images];
            document.body.textContent = [
                'scripts ' + report.scripts.length,
                'pictures ' + (images.length > 2 && images.every(image => image.naturalWidth > 0)),
                'fractions ' + (report.querySelector('mfrac').getBoundingClientRect().height > 10),
                'fits ' + (report.documentElement.scrollWidth <= 360),
                'formulas fit ' + [...report.querySelectorAll('.equations')].every(table => table.offsetWidth <= 328),
                report.body.innerText,
            ].join('\n');
        }
        </script>
        <iframe src="{{ReportName}}" width="360" onload="measure(this.contentDocument)"></iframe>
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_report_refers_to_nothing_outside_itself()
    {
        const string externalReference = "(src|href)=\"(?!data:|#)";

        WriteReport(ModelWithMarkup.Text);

        Assert.DoesNotMatch(externalReference, File.ReadAllText(scratch[ReportName]));
    }

    [ToolFact("chromium")]
    public void A_browser_shows_the_report_with_its_pictures_and_formulas()
    {
        WriteReport(ModelWithMarkup.Text);
        string measuringPagePath = scratch.Write("measure.html", MeasuringPage);

        string shown = OpenInBrowser(measuringPagePath);

        string[] measurements = ["scripts 0", "pictures true", "fractions true", "fits true"];
        Assert.All(measurements, measurement => Assert.Contains(measurement, shown));

        // R0 is 5, so the disease-free state is unstable and the herd immunity threshold is 80%.
        string[] contents = [ModelWithMarkup.Description, "Jacobian", "unstable", "80%"];
        Assert.All(contents, text => Assert.Contains(text, shown));
    }

    [ToolFact("chromium")]
    public void Long_formulas_break_into_lines_on_a_phone()
    {
        const string Model = """
            parameter transmission = 0.5, seasonality = 0.1, recovery = 0.2, reporting = 0.3
            compartment S = 990, I = 10
            let contact = steps(t, 2020-03-01: 1, 2020-03-23: 0.3, 2020-05-11: 0.5, 2020-07-04: 0.7, 2020-09-01: 0.9)
            flow S -> I @ contact * transmission * (1 + seasonality * reporting * recovery) * S * I / (S + I)
            flow I -> S @ sqrt(recovery * reporting + seasonality * transmission + recovery) * I
            simulate from = 2020-03-01, to = 2020-04-01
            """;
        WriteReport(Model);

        string shown = OpenInBrowser(scratch.Write("measure.html", MeasuringPage));

        Assert.Contains("formulas fit true", shown);
        Assert.Contains("<mtext>2020-03-23</mtext>", File.ReadAllText(scratch[ReportName]));
    }

    private void WriteReport(string model)
    {
        string modelPath = scratch.Write("m.epi", model);
        Scratch.RunEpilang("report", modelPath, "--out", scratch[ReportName]).AssertSuccess();
    }

    /// <summary>Returns the page as it stands once it has loaded, with its entities decoded.</summary>
    private string OpenInBrowser(string path)
    {
        // Chromium refuses to run its sandbox as root.
        string[] sandboxFlags = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        string[] args =
        [
            "--headless",
            .. sandboxFlags,
            "--disable-gpu",
            "--disable-background-networking",
            "--allow-file-access-from-files",
            $"--user-data-dir={scratch["profile"]}",
            "--dump-dom",
            new Uri(path).AbsoluteUri,
        ];

        string html = Tools.Run("chromium", scratch.Folder, args).AssertSuccess().Output;
        return WebUtility.HtmlDecode(html);
    }
}
