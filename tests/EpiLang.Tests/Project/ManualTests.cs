using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

/// <summary>
/// Follows each page as a reader would, in an empty folder. A block with a file name is saved, an 'sh' block is run,
/// and a 'text' block holds lines that the commands before it printed.
/// </summary>
public sealed class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static IEnumerable<string> Paths =>
        Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Append(Path.Combine(Root, "README.md"));

    public static TheoryData<string> Pages =>
        [
            .. Paths
                .Where(path => Blocks(path).Any(block => block.Kind is "sh" or "epi"))
                .Select(path => Path.GetRelativePath(Root, path)),
        ];

    public void Dispose() => scratch.Dispose();

    public static string[] Words(string command) =>
        [.. Regex.Matches(command, "\"([^\"]*)\"|(\\S+)").Select(word => word.Groups[1].Value + word.Groups[2].Value)];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_page_works_as_written(string page)
    {
        string printed = "";
        foreach (var (kind, name, text) in Blocks(Path.Combine(Root, page)))
        {
            if (name != "")
                scratch.Write(name, text);
            if (kind == "sh")
                printed = string.Concat(Lines(text).Select(Command));
            if (kind == "text")
                Assert.All(Lines(text), line => Assert.Contains(line, Regex.Replace(printed, " +", " ")));
        }
        Assert.All(Directory.GetFiles(scratch.Folder, "*.epi").Select(EpiModel.Load), model =>
            Assert.Empty(model.Warnings.Concat(model.Run().Diagnostics))
        );
    }

    [ToolFact("python3")]
    public void The_Python_example_runs() => Assert.Matches(@"^0.3 8\d\d\s+0.5 969\s+$", Script("python3", "python"));

    [ToolFact("Rscript")]
    public void The_R_example_runs()
    {
        File.Copy(ExamplePath("sirt"), scratch["sirt.epi"]);
        Close(
            Example("sirt").Run(new() { Table = Table.Peaks }).Last("peak(I)"),
            Number(Script("Rscript", "r")[4..]),
            1e-6
        );
    }

    [Fact]
    public void Links_lead_somewhere() =>
        Assert.All(Paths, path => Assert.All(Regex.Matches(File.ReadAllText(path), @"\]\(([^)#]*)#?([^)]*)\)"), link =>
            {
                string target =
                    link.Groups[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path), link.Groups[1].Value);
                Assert.True(File.Exists(target), link.Value);
                if (link.Groups[2].Length > 0)
                    Assert.Matches($"(?im)^#+ {link.Groups[2].Value.Replace('-', '.')}$", File.ReadAllText(target));
            }));

    private static IEnumerable<(string Kind, string Name, string Text)> Blocks(string path) =>
        Regex
            .Matches(
                File.ReadAllText(path),
                @"^```(\w+) ?(\S*)\n(.*?)^```",
                RegexOptions.Multiline | RegexOptions.Singleline
            )
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value, block.Groups[3].Value));

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private string Command(string line)
    {
        Assert.StartsWith("epilang ", line);
        var outcome = Tools.Run(Tools.Epilang, scratch.Folder, Words(line)[1..]).Done();
        Assert.DoesNotContain("warning EPI0", outcome.Error.Replace("warning EPI0703", ""));
        return outcome.Out;
    }

    private string Script(string program, string kind) =>
        Tools
            .Run(
                program,
                scratch.Folder,
                scratch.Write(
                    "script",
                    Blocks(Path.Combine(Root, "docs", "programming.md")).Single(block => block.Kind == kind).Text
                )
            )
            .Done()
            .Out;
}
