using System.Globalization;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Reports;

/// <summary>
/// All that is needed to make the report again: the version, the method, the command, the model and its tables.
/// </summary>
internal static class ReproductionSection
{
    public static string Write(ReportStudies studies, ModelOptions options)
    {
        var model = studies.Model;
        var study = studies.Plan(studies.NewOptions()).Outline;
        var tables = model.DataFiles.Select(file =>
            $"It reads {Path.GetFileName(file.Key)}, whose SHA-256 is {file.Value}."
        );

        return Html.Paragraph($"Made by EpiLang {ModelHost.Version}, by {DescribeMethod(study)}.")
            + Preformatted(CommandLine(model, options, study))
            + Preformatted(model.SourceText)
            + string.Concat(tables.Select(Html.Paragraph));
    }

    private static string DescribeMethod(StudyOutline study)
    {
        string text = $"the method {Spelling.NameOf(study.Method)}";
        if (study.Dt is { } dt)
            text += $" with the step {Exact(dt)}";
        if (study.Rtol is { } rtol)
            text += $" with the relative tolerance {Wording.Number(rtol)}";
        if (study.Seed is { } seed)
            text += $" and the seed {seed}";
        return text;
    }

    private static string CommandLine(ModelOutline model, ModelOptions options, StudyOutline study)
    {
        List<string> words = ["epilang report", $"\"{Path.GetFileName(model.SourcePath)}\""];
        foreach (var (name, value) in options.Set)
            words.Add($"--set \"{name}={Exact(value)}\"");
        if (options.Scenario is { } scenario)
            words.Add($"--scenario {scenario}");
        words.AddRange($"--from {Exact(study.From)}", $"--to {Exact(study.To)}", "--out report.html");
        return string.Join(' ', words);
    }

    private static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Preformatted(string text) => $"<pre>{Html.Text(text)}</pre>\n";
}
