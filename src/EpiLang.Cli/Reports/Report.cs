using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Reports;

/// <summary>
/// A model on one self-contained page. A section that does not apply is left out, and one that fails says why.
/// </summary>
internal sealed class Report(EpiModel model, ModelOptions options)
{
    private readonly StartingValues start = model.Host.ComputeStart(options);
    private readonly List<Section> sections = [];

    /// <summary>The errors of the sections that failed, each once.</summary>
    public List<Diagnostic> Failures { get; } = [];

    public string ToHtml()
    {
        var declarations = new ModelSections(model, options, start);
        var studies = new ReportStudies(model, options, start.Model);

        AddSection("Diagram", declarations.Diagram);
        AddSection("Parameters", () => declarations.Values(start.Model.Parameters));
        AddSection("Starting values", () => declarations.Values(start.Model.States));
        AddSection("Equations", declarations.Equations);
        AddSection("Jacobian", declarations.Jacobian);
        AddSection("Course", () => CourseSection.Write(studies));
        AddSection("Analysis", declarations.Analysis);
        AddSection("Scenarios", () => ScenarioSection.Write(studies));
        AddSection("Influence of the parameters", () => new InfluenceSection(studies, start).Write());
        AddSection("How to reproduce this", () => ReproductionSection.Write(studies, options));
        return Page(start.Model);
    }

    /// <summary>The writer returns null for a section that does not apply.</summary>
    private void AddSection(string title, Func<string?> write)
    {
        try
        {
            if (write() is { } body)
                sections.Add(new Section(title, body));
        }
        catch (EpiLangException failure)
        {
            sections.Add(new Section(title, ReportHtml.Diagnostics(failure.Diagnostics)));
            var newFailures = failure.Diagnostics.Where(each =>
                !Failures.Exists(known => known.Message == each.Message)
            );
            Failures.AddRange(newFailures.ToList());
        }
    }

    private string Page(ModelOutline outline)
    {
        using var styleSheet = new StreamReader(
            typeof(Report).Assembly.GetManifestResourceStream("report.css") ?? Stream.Null
        );
        const string contentPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        string links = string.Concat(sections.Select(section => section.Link));
        string body =
            ReportHtml.Diagnostics(outline.Warnings) + string.Concat(sections.Select(section => section.Element));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{contentPolicy}">
            <title>{Html.Text(outline.Name)}</title>
            <style>
            {styleSheet.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Html.Text(outline.Name)}</h1>
            <p class="lead">{Html.Text(outline.Description ?? "")}</p>
            <nav>{links}</nav>
            {body}</body>
            </html>

            """;
    }

    private sealed record Section(string Title, string Body)
    {
        public string Link => $"<a href=\"#{Id}\">{Title}</a>";

        public string Element => $"<section id=\"{Id}\">\n<h2>{Title}</h2>\n{Body}</section>\n";

        private string Id => Title.ToLowerInvariant().Replace(' ', '-');
    }
}
