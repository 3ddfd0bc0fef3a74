using System.Globalization;
using System.Xml.Linq;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

internal enum CaseOutcome
{
    Passed,

    /// <summary>The import named an unsupported feature and its line.</summary>
    Refused,

    /// <summary>The run ended in an error.</summary>
    Stopped,

    /// <summary>The run finished, with values outside the case's tolerance.</summary>
    Wrong,
}

internal sealed record Verdict(string CaseName, CaseOutcome Outcome, string Reason = "")
{
    public override string ToString() => $"{CaseName} {Outcome}: {Reason}";
}

/// <summary>A case of the SBML Test Suite: a folder with a model, its settings and the expected results.</summary>
internal sealed class SuiteCase(string folder)
{
    private readonly Dictionary<string, string> settings = ReadSettings(FindFile(folder, "*-settings.txt"));

    public string Name => Path.GetFileName(folder);

    public string ModelFile => FindFile(folder, "*.xml");

    public string[] Variables => ListSetting("variables");

    public static IEnumerable<SuiteCase> AllIn(string category)
    {
        string[] folders = Directory.GetDirectories(PublicData.Path($"sbml-test-suite/{category}"));
        return folders.Order(StringComparer.Ordinal).Select(caseFolder => new SuiteCase(caseFolder));
    }

    public RunOptions CreateOptions() =>
        new()
        {
            To = NumberSetting("start") + NumberSetting("duration"),
            Every = NumberSetting("duration") / NumberSetting("steps"),
            Columns = Variables,
            Threads = 1,
        };

    /// <summary>The expected columns by name, without the first, which is the time.</summary>
    public Dictionary<string, double[]> ReadExpected()
    {
        var lines = File.ReadLines(FindFile(folder, "*-results.csv")).Where(line => line.Length > 0);
        string[][] rows = [.. lines.Select(line => line.Split(',', StringSplitOptions.TrimEntries))];
        string[] header = rows[0];

        var columns = new Dictionary<string, double[]>();
        for (int column = 1; column < header.Length; column++)
            columns.Add(header[column], [.. rows.Skip(1).Select(row => ParseOrNaN(row[column]))]);
        return columns;
    }

    /// <summary>Imports and runs a deterministic case, and compares it with the expected results.</summary>
    public Verdict Judge()
    {
        EpiModel model;
        try
        {
            model = EpiModel.Load(ModelFile);
        }
        catch (EpiLangException refusal) when (refusal.Diagnostics.All(IsRefusalWithLine))
        {
            return new Verdict(Name, CaseOutcome.Refused, refusal.Diagnostics[0].Message);
        }

        Dictionary<string, double[]> actual;
        try
        {
            actual = Simulate(model);
        }
        catch (EpiLangException failure)
        {
            return new Verdict(Name, CaseOutcome.Stopped, failure.Diagnostics[0].Message);
        }

        return FindMismatch(actual) is { } mismatch
            ? new Verdict(Name, CaseOutcome.Wrong, mismatch)
            : new Verdict(Name, CaseOutcome.Passed);
    }

    private static bool IsRefusalWithLine(Diagnostic diagnostic) => diagnostic is { Code: "EPI0701", Line: > 0 };

    /// <summary>An imported species is an amount, so it is converted where the case expects a concentration.</summary>
    private Dictionary<string, double[]> Simulate(EpiModel model)
    {
        var compartments = CompartmentsOfConcentrations();
        var options = CreateOptions();
        options.Columns = [.. Variables.Union(compartments.Values)];

        var result = model.Run(options);

        var columns = result.Columns.ToDictionary(name => name, name => result[name]);
        foreach (var (species, compartment) in compartments)
            columns[species] = [.. result[species].Zip(result[compartment], (amount, size) => amount / size)];
        return columns;
    }

    /// <summary>The compartment of each species that the case expects as a concentration.</summary>
    private Dictionary<string, string> CompartmentsOfConcentrations()
    {
        string[] concentrations = ListSetting("concentration");
        var allSpecies = XElement.Load(ModelFile).Descendants().Where(element => element.Name.LocalName == "species");

        var compartments = new Dictionary<string, string>();
        foreach (var species in allSpecies)
        {
            string id = species.Attribute("id").Value;
            if (concentrations.Contains(id))
                compartments.Add(id, species.Attribute("compartment").Value);
        }
        return compartments;
    }

    /// <summary>Describes the first value that is outside the tolerance. Returns null if there is none.</summary>
    private string FindMismatch(Dictionary<string, double[]> actualColumns)
    {
        foreach (var (name, expected) in ReadExpected())
        {
            // A run starts at time 0, but the expected results may start later.
            double[] actual = [.. actualColumns[name].TakeLast(expected.Length)];
            for (int row = 0; row < expected.Length; row++)
            {
                if (!IsWithinTolerance(expected[row], actual[row]))
                    return $"{name} is {actual[row]}, not {expected[row]}, in row {row}";
            }
        }
        return null;
    }

    private bool IsWithinTolerance(double expected, double actual) =>
        Math.Abs(actual - expected) <= NumberSetting("absolute") + NumberSetting("relative") * Math.Abs(expected);

    private double NumberSetting(string key) => ParseNumber(settings[key]);

    private string[] ListSetting(string key) =>
        settings[key].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static Dictionary<string, string> ReadSettings(string path)
    {
        var settings = new Dictionary<string, string>();
        foreach (string line in File.ReadLines(path))
        {
            if (line.Split(':', 2) is [var key, var value])
                settings.Add(key, value.Trim());
        }
        return settings;
    }

    private static string FindFile(string folder, string pattern) => Directory.GetFiles(folder, pattern)[0];

    private static double ParseOrNaN(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
