using System.Globalization;
using EpiLang.Cli.Pictures;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Shards;

namespace EpiLang.Cli.Reports;

/// <summary>A model on one self-contained page. A part that does not apply is left out, and one that fails says why.</summary>
internal sealed class Report(EpiModel model, ModelOptions options)
{
    private const int MostStatesTypeset = 60,
        MostValuesListed = 8;

    private readonly InitialState start = new(model.Shapes, options);

    public List<Diagnostic> Failures { get; } = [];

    private CheckedModel Model => start.Model;

    public string ToHtml()
    {
        var runs = new RunSections(model, options, start);
        (string Title, Func<string?> Write)[] parts =
        [
            ("Diagram", Diagram),
            ("Parameters", () => Values(Model.Parameters)),
            ("Starting values", () => Values(Model.States)),
            ("Equations", () => Typeset(view => view.Equations())),
            ("Jacobian", () => Typeset(view => view.Jacobian())),
            ("Course", runs.Course),
            ("Analysis", Analysis),
            ("Scenarios", runs.Scenarios),
            ("Influence of the parameters", runs.Influence),
            ("How to reproduce this", Source),
        ];
        var sections = parts
            .Select(part =>
                (part.Title, Id: part.Title.ToLowerInvariant().Replace(' ', '-'), Body: Guarded(part.Write))
            )
            .Where(section => section.Body is not null)
            .ToList();
        using var style = new StreamReader(
            typeof(Report).Assembly.GetManifestResourceStream("report.css") ?? Stream.Null
        );
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{Html.Text(Model.Name)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Html.Text(Model.Name)}</h1>
            <p class="lead">{Html.Text(Model.Description ?? "")}</p>
            <nav>{string.Concat(sections.Select(section => $"<a href=\"#{section.Id}\">{section.Title}</a>"))}</nav>
            {string.Concat(Model.Warnings.Select(Failure))}{string.Concat(
                sections.Select(section =>
                    $"<section id=\"{section.Id}\">\n<h2>{section.Title}</h2>\n{section.Body}</section>\n"
                )
            )}</body>
            </html>

            """;
    }

    public static string Failure(Diagnostic diagnostic) =>
        $"<p class=\"failure\">{Html.Text($"{(diagnostic.IsError ? "This failed" : "Warning")}: {diagnostic.Message}.\n{diagnostic.Remedy}")}</p>\n";

    private string? Guarded(Func<string?> write)
    {
        try
        {
            return write();
        }
        catch (EpiLangException failure)
        {
            Failures.AddRange(
                failure.Diagnostics.Where(each => !Failures.Exists(known => known.Message == each.Message)).ToList()
            );
            return string.Concat(failure.Diagnostics.Select(Failure));
        }
    }

    private string? Diagram()
    {
        if (Model.Flows.Count == 0)
            return null;
        var painter = new DiagramPainter(Model);
        string size = FormattableString.Invariant(
            $"class=\"diagram\" style=\"max-width: {painter.Width:F0}px; min-width: {Math.Min(painter.Width * 0.65, 880):F0}px\" "
        );
        return $"<div class=\"wide\">{Html.Image(painter.ToSvg(), "The compartments, and the flows between them", size)}</div>\n";
    }

    private string? Values(IReadOnlyList<Symbol> symbols)
    {
        string ValueOf(Symbol symbol)
        {
            double[] values =
            [
                .. symbol.IsState
                    ? start.Run.Y.AsSpan(start.Lowered.Memory.States[symbol], symbol.Size)
                    : start.Run.Values.Data.AsSpan(start.Lowered.Memory.Values[symbol], symbol.Size),
            ];
            return symbol.Dimensions.Count == 0 ? Wording.Number(values[0])
                : symbol.Size <= MostValuesListed && symbol.Dimensions is [var only]
                    ? string.Join(
                        "; ",
                        only.AllLabels.Zip(values, (label, value) => $"{label}: {Wording.Number(value)}")
                    )
                : $"{string.Join(" × ", symbol.Dimensions.Select(dimension => dimension.Count))} values {(values.Min() == values.Max() ? "of" : $"from {Wording.Number(values.Min())} to")} {Wording.Number(values.Max())}{(symbol.IsState ? $", {Wording.Number(values.Sum())} in all" : "")}";
        }
        bool described = symbols.Any(symbol => symbol.Description is not null);
        return symbols.Count == 0
            ? null
            : Html.Table(
                described ? ["Name", "Value", "Meaning"] : ["Name", "Value"],
                symbols.Select(symbol =>
                    new[]
                    {
                        Html.Formula(notation =>
                            notation.Name(
                                symbol.Name,
                                [.. symbol.Dimensions.Select(dimension => notation.Words(dimension.Name))]
                            )
                        ),
                        Html.Text(ValueOf(symbol)),
                        Html.Text(symbol.Description ?? ""),
                    }.Take(described ? 3 : 2)
                )
            );
    }

    private string? Typeset(Func<SystemView, List<DocumentPart>> passages) =>
        Model.States.Count == 0 ? null
        : Model.States.Count > MostStatesTypeset
            ? Html.Paragraph(
                $"With more than {MostStatesTypeset} compartments this is too long to print; 'epilang show' lists it."
            )
        : Html.Of(passages(new SystemView(Model)));

    // A model without infection has only equilibria to show, and those only if time does not drive it.
    private string? Analysis()
    {
        bool infects = Model.Infected.Count > 0 || new InfectionStructure(Model).SuggestInfected().Count > 0;
        if (
            Model.States.Count == 0
            || (!infects && Model.Contributions.Any(each => each.Value.DependsOn(Depends.Time)))
        )
            return null;
        var passages = model.Analyze(options).Document;
        return Html.Of(infects ? passages : passages.Skip(1).SkipWhile(passage => passage is not Heading));
    }

    private string Source()
    {
        static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);
        var settings = model.Plan(options.ForRun().With(run => run.Seed = RunSections.SeedOf(Model))).Settings;
        string[] flags =
        [
            .. options.Set.Select(pair => $"--set \"{pair.Key}={Number(pair.Value)}\""),
            .. options.Scenario is { } scenario ? [$"--scenario {scenario}"] : Array.Empty<string>(),
            $"--from {Number(settings.From)} --to {Number(settings.To)}",
        ];
        string accuracy =
            settings.Method.HasFixedStep ? $" with the step {Number(settings.Dt)}"
            : settings.Method.IsAdaptive ? $" with the relative tolerance {Wording.Number(settings.Rtol)}"
            : "";
        return Html.Paragraph(
                $"Made by EpiLang {ShardWriter.Engine}, by the method {settings.Method.Name}{accuracy}{(settings.Method.IsStochastic ? $" and the seed {settings.Seed}" : "")}."
            )
            + $"<pre>{Html.Text($"epilang report \"{Path.GetFileName(Model.Source.Path)}\" {string.Join(' ', flags)} --out report.html")}</pre>\n<pre>{Html.Text(Model.Source.Text)}</pre>\n"
            + string.Concat(
                Model.DataFiles.Select(file =>
                    Html.Paragraph($"It reads {Path.GetFileName(file.Key)}, whose SHA-256 is {file.Value}.")
                )
            );
    }
}
