using System.Text.Json;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

public class SourceTests
{
    private static readonly (string Folder, string Text)[] Sources =
    [
        .. from file in Directory.GetFiles(Path.Combine(Root, "src"), "*.cs", SearchOption.AllDirectories)
        let folder = Path.GetRelativePath(Path.Combine(Root, "src"), Path.GetDirectoryName(file))
            .Replace(Path.DirectorySeparatorChar, '.')
        where !folder.Contains(".obj.", StringComparison.Ordinal)
        select (folder, File.ReadAllText(file)),
    ];

    [Fact]
    public void Each_diagnostic_code_has_one_source_and_one_row_in_the_manual() =>
        Assert.Equal(
            Captures(Read("docs/diagnostics.md"), @"\| (EPI\d{4})"),
            Sources.SelectMany(source => Captures(source.Text, @"\(\s*""(EPI\d{4})""")).Order()
        );

    [Fact]
    public void No_folders_depend_on_each_other()
    {
        var uses = Sources
            .SelectMany(source =>
                Captures(source.Text, @"using (EpiLang[\w.]+);").Select(used => (source.Folder, Used: used))
            )
            .Where(use => use.Folder != use.Used)
            .ToHashSet();
        Assert.NotEmpty(uses);
        while (uses.RemoveWhere(use => !uses.Any(next => next.Folder == use.Used)) > 0)
            continue;
        Assert.Empty(uses);
    }

    [Fact]
    public void The_editor_colours_every_keyword()
    {
        var patterns = JsonDocument
            .Parse(Read("editors/vscode/syntaxes/epi.tmLanguage.json"))
            .RootElement.GetProperty("patterns")
            .EnumerateArray()
            .Select(each => each.GetProperty("match").GetString())
            .ToList();
        Assert.All(
            Captures(Read("grammar/Epi.g4"), ": '([a-z_]+)' ;")
                .Select(word => word is "after" or "start" ? "after start" : word),
            word => Assert.Contains(patterns, pattern => Regex.Match(word, pattern).Value == word)
        );
    }

    [Fact]
    public void The_problem_matcher_reads_a_diagnostic()
    {
        var pattern = JsonDocument
            .Parse(Read("editors/vscode/package.json"))
            .RootElement.GetProperty("contributes")
            .GetProperty("problemMatchers")[0]
            .GetProperty("pattern");
        var match = Regex.Match(
            Fails("EPI0201", () => EpiModel.Parse("state y\ny' = z", @"C:\my models\m.epi")).ToString().Split('\n')[0],
            pattern.GetProperty("regexp").GetString()
        );
        Assert.Equal(
            [@"C:\my models\m.epi", "2", "6", "error", "EPI0201", "unknown name 'z'"],
            "file line column severity code message"
                .Split(' ')
                .Select(part => match.Groups[pattern.GetProperty(part).GetInt32()].Value)
        );
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Root, path));

    private static IEnumerable<string> Captures(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value);
}
