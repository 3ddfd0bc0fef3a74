using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

/// <summary>Uses each example as a newcomer would, from the copy that 'epilang new' writes.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples => [.. ExampleNames];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_commands_in_its_comments_work_without_a_warning(string example)
    {
        string modelText = File.ReadAllText(WriteCopy(example));

        foreach (Match command in Regex.Matches(modelText, "epilang (?<arguments>.*)"))
        {
            string[] words = CommandLine.Words(command.Groups["arguments"].Value);
            var outcome = Scratch.RunEpilang([.. words.Select(ResolveFileName)]).AssertSuccess();

            Assert.DoesNotContain("EPI0", outcome.Error);
        }
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void No_section_of_its_report_fails(string example)
    {
        string modelPath = WriteCopy(example);
        string reportPath = scratch["r.html"];

        Scratch.RunEpilang("report", modelPath, "--out", reportPath).AssertSuccess();

        Assert.DoesNotContain("class=\"failure\"", File.ReadAllText(reportPath));
    }

    /// <summary>Writes the example, with any data that it needs, and returns the path of the model.</summary>
    private string WriteCopy(string example)
    {
        string modelPath = scratch[example + ".epi"];
        Scratch.RunEpilang("new", example, "--out", modelPath).AssertSuccess();
        return modelPath;
    }

    /// <summary>The command runs in the tests' own working folder, so files need their full paths.</summary>
    private string ResolveFileName(string word)
    {
        bool isFileName = Regex.IsMatch(word, @"\.(epi|csv|png)$");
        return isFileName ? scratch[word] : word;
    }
}
