using System.Text.Json;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

/// <summary>The files of editors/vscode, against the grammar and the diagnostics that they describe.</summary>
public class EditorTests
{
    [Fact]
    public void The_editor_colours_every_keyword()
    {
        var rules = ReadJson("editors/vscode/syntaxes/epi.tmLanguage.json").GetProperty("patterns").EnumerateArray();
        var patterns = rules.Select(rule => rule.GetProperty("match").GetString()).ToList();
        string grammar = File.ReadAllText(Path.Combine(RepositoryRoot, "grammar", "Epi.g4"));
        var keywords = Regex.Matches(grammar, ": '([a-z_]+)' ;").Select(match => match.Groups[1].Value).ToList();

        // These two are keywords only together.
        var phrases = keywords.Select(word => word is "after" or "start" ? "after start" : word);

        Assert.Contains("compartment", keywords);
        Assert.All(phrases, phrase =>
            Assert.Contains(patterns, pattern => Regex.Match(phrase, pattern).Value == phrase)
        );
    }

    [Fact]
    public void The_problem_matcher_reads_a_diagnostic()
    {
        const string path = @"C:\my models\m.epi";
        var extension = ReadJson("editors/vscode/package.json");
        var matcher = extension.GetProperty("contributes").GetProperty("problemMatchers")[0].GetProperty("pattern");
        var diagnostic = AssertFails("EPI0201", () => EpiModel.Parse("state y\ny' = z", path));
        string firstLine = diagnostic.ToString().Split('\n')[0];

        var match = Regex.Match(firstLine, matcher.GetProperty("regexp").GetString());

        string Part(string name) => match.Groups[matcher.GetProperty(name).GetInt32()].Value;
        Assert.Equal(path, Part("file"));
        Assert.Equal("2", Part("line"));
        Assert.Equal("6", Part("column"));
        Assert.Equal("error", Part("severity"));
        Assert.Equal("EPI0201", Part("code"));
        Assert.Equal("unknown name 'z'", Part("message"));
    }

    private static JsonElement ReadJson(string path) =>
        JsonDocument.Parse(File.ReadAllText(Path.Combine(RepositoryRoot, path))).RootElement;
}
