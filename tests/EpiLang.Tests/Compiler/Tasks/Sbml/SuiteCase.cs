using System.Xml.Linq;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>A case of the SBML Test Suite.</summary>
internal sealed class SuiteCase(string folder)
{
    private readonly Dictionary<string, string> settings = File.ReadLines(
            Directory.GetFiles(folder, "*-settings.txt")[0]
        )
        .Select(line => line.Split(':', 2))
        .Where(parts => parts.Length == 2)
        .ToDictionary(parts => parts[0], parts => parts[1].Trim());

    public string Name => Path.GetFileName(folder);

    public string ModelFile => Directory.GetFiles(folder, "*.xml")[0];

    public string[] Variables => List("variables");

    public static IEnumerable<SuiteCase> In(string part) =>
        Directory
            .GetDirectories(PublicData.Path($"sbml-test-suite/{part}"))
            .Order(StringComparer.Ordinal)
            .Select(each => new SuiteCase(each));

    public RunOptions Options() =>
        new()
        {
            To = Number(settings["start"]) + Number(settings["duration"]),
            Every = Number(settings["duration"]) / Number(settings["steps"]),
            Columns = Variables,
            Threads = 1,
        };

    public Dictionary<string, double[]> Expected()
    {
        string[][] rows =
        [
            .. File.ReadLines(Directory.GetFiles(folder, "*-results.csv")[0])
                .Where(line => line.Length > 0)
                .Select(line => line.Split(',', StringSplitOptions.TrimEntries)),
        ];
        return rows[0]
            .Index()
            .Skip(1)
            .ToDictionary(
                column => column.Item,
                column =>
                    rows.Skip(1)
                        .Select(row =>
                            double.TryParse(
                                row[column.Index],
                                System.Globalization.CultureInfo.InvariantCulture,
                                out double value
                            )
                                ? value
                                : double.NaN
                        )
                        .ToArray()
            );
    }

    /// <summary>"passed", "refused: ...", or what is wrong.</summary>
    public string Verdict()
    {
        EpiModel model;
        try
        {
            model = EpiModel.Load(ModelFile);
        }
        catch (EpiLangException refusal) when (refusal.Diagnostics.All(each => each is { Code: "EPI0701", Line: > 0 }))
        {
            return $"refused: {refusal.Diagnostics[0].Message}";
        }
        var homes = XElement
            .Load(ModelFile)
            .Descendants()
            .Where(element =>
                element.Name.LocalName == "species" && List("concentration").Contains(element.Attribute("id").Value)
            )
            .ToDictionary(element => element.Attribute("id").Value, element => element.Attribute("compartment").Value);
        RunResult result;
        try
        {
            result = model.Run(Options().With(run => run.Columns = [.. Variables.Union(homes.Values)]));
        }
        catch (EpiLangException failure)
        {
            return $"stopped: {failure.Diagnostics[0].Message}";
        }
        foreach (var (name, wanted) in Expected())
        {
            double[] got =
            [
                .. (
                    homes.TryGetValue(name, out string home)
                        ? result[name].Zip(result[home], (amount, size) => amount / size)
                        : result[name]
                ).TakeLast(wanted.Length),
            ];
            for (int row = 0; row < wanted.Length; row++)
            {
                if (
                    !(
                        Math.Abs(got[row] - wanted[row])
                        <= Number(settings["absolute"]) + Number(settings["relative"]) * Math.Abs(wanted[row])
                    )
                )
                    return $"wrong: {name} is {got[row]}, not {wanted[row]}, in row {row}";
            }
        }
        return "passed";
    }

    private string[] List(string key) =>
        settings[key].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
