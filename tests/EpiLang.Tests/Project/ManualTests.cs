using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

/// <summary>
/// Follows each page as a reader would, in an empty folder. A block with a file name is saved, an 'sh' block is run,
/// and a 'text' block holds lines that the commands before it printed.
/// </summary>
public sealed class ManualTests : IDisposable
{
    /// <summary>A conversion says what it leaves out.</summary>
    private const string OmissionWarning = "warning EPI0703";

    /// <summary>The page on thresholds says that a run warns of each slide. No other warning may appear.</summary>
    private const string SlidingWarning = "warning EPI0421";

    /// <summary>A Markdown link, from the end of its text: "](file#anchor)". Either part may be empty.</summary>
    private const string LinkPattern = @"\]\((?<file>[^)#]*)#?(?<anchor>[^)]*)\)";

    private readonly Scratch scratch = new();

    public static TheoryData<string> PagesToFollow =>
        [.. AllPages.Where(HasCommandsOrModels).Select(path => Path.GetRelativePath(RepositoryRoot, path))];

    private static string[] AllPages =>
        [
            .. Directory.GetFiles(Path.Combine(RepositoryRoot, "docs"), "*.md"),
            Path.Combine(RepositoryRoot, "README.md"),
        ];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(PagesToFollow))]
    public void The_page_works_as_written(string page)
    {
        string lastOutput = "";
        foreach (var block in CodeBlock.ReadAll(Path.Combine(RepositoryRoot, page)))
        {
            if (block.FileName != "")
                scratch.Write(block.FileName, block.Text);

            if (block.Language == "sh")
                lastOutput = string.Concat(block.Lines.Select(RunCommand));
            else if (block.Language == "text")
                AssertWasPrinted(block.Lines, lastOutput);
        }

        Assert.All(Directory.GetFiles(scratch.Folder, "*.epi"), AssertRunsCleanly);
    }

    [ToolFact("python3")]
    public void The_Python_example_runs()
    {
        string output = RunProgrammingExample(language: "python", interpreter: "python3");

        // The script prints each beta, and the final R to the nearest person.
        Assert.Matches(@"^0.3 8\d\d\s+0.5 969\s+$", output);
    }

    [ToolFact("Rscript")]
    public void The_R_example_runs()
    {
        File.Copy(ExamplePath("sirt"), scratch["sirt.epi"]);
        double expectedPeak = LoadExample("sirt").Run(new() { Table = Table.Peaks }).Last("peak(I)");

        string output = RunProgrammingExample(language: "r", interpreter: "Rscript");

        // R prints an index before the number, and seven digits of it.
        double printedPeak = ParseNumber(output["[1] ".Length..]);
        AssertClose(expectedPeak, printedPeak, relative: 1e-6);
    }

    [Fact]
    public void Links_lead_somewhere()
    {
        Assert.All(AllPages, page =>
        {
            var links = Regex.Matches(File.ReadAllText(page), LinkPattern);

            Assert.All(links, link => AssertTargetExists(link, page));
        });
    }

    private static bool HasCommandsOrModels(string page) =>
        CodeBlock.ReadAll(page).Any(block => block.Language is "sh" or "epi");

    /// <summary>Runs one line of an 'sh' block, which must succeed without a warning, and returns its output.</summary>
    private string RunCommand(string line)
    {
        Assert.StartsWith("epilang ", line);
        string[] args = CommandLine.Words(line)[1..];

        var outcome = Tools.Run(Tools.EpilangPath, scratch.Folder, args).AssertSuccess();

        string unexplained = outcome.Error.Replace(OmissionWarning, "").Replace(SlidingWarning, "");
        Assert.DoesNotContain("warning EPI0", unexplained);
        return outcome.Output;
    }

    /// <summary>The pages show a single space where the command pads with several.</summary>
    private static void AssertWasPrinted(string[] expectedLines, string output)
    {
        string singleSpaced = Regex.Replace(output, " +", " ");
        Assert.All(expectedLines, line => Assert.Contains(line, singleSpaced));
    }

    private static void AssertRunsCleanly(string modelPath)
    {
        var model = EpiModel.Load(modelPath);
        Assert.Empty(model.Warnings);
        Assert.All(model.Run().Diagnostics, warning => Assert.Contains(SlidingWarning, warning.ToString()));
    }

    /// <summary>Runs the one script in a language on the page about programming, and returns its output.</summary>
    private string RunProgrammingExample(string language, string interpreter)
    {
        var blocks = CodeBlock.ReadAll(Path.Combine(RepositoryRoot, "docs", "programming.md"));
        var script = blocks.Single(block => block.Language == language);
        string scriptPath = scratch.Write("script", script.Text);
        return Tools.Run(interpreter, scratch.Folder, scriptPath).AssertSuccess().Output;
    }

    private static void AssertTargetExists(Match link, string page)
    {
        string file = link.Groups["file"].Value;
        string target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file);
        Assert.True(File.Exists(target), link.Value);

        string anchor = link.Groups["anchor"].Value;
        if (anchor == "")
            return;

        // An anchor is its heading in lower case, with a hyphen for each space.
        string headingPattern = $"(?im)^#+ {anchor.Replace('-', '.')}$";
        Assert.Matches(headingPattern, File.ReadAllText(target));
    }

    /// <summary>A fenced block of a page. Its first line gives the language, and may then give a file name.</summary>
    private sealed record CodeBlock(string Language, string FileName, string Text)
    {
        private static readonly Regex Pattern = new(
            @"^```(?<language>\w+) ?(?<file>\S*)\n(?<text>.*?)^```",
            RegexOptions.Multiline | RegexOptions.Singleline
        );

        public string[] Lines => Text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        public static IEnumerable<CodeBlock> ReadAll(string page) =>
            Pattern.Matches(File.ReadAllText(page)).Select(From);

        private static CodeBlock From(Match match) =>
            new(match.Groups["language"].Value, match.Groups["file"].Value, match.Groups["text"].Value);
    }
}
