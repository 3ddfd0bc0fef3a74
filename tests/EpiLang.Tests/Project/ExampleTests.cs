using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

public sealed class ExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples => [.. ExampleNames];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_commands_in_its_comments_and_its_report_work(string example)
    {
        string model = scratch[example + ".epi"];
        Scratch.Epilang("new", example, "--out", model).Done();
        foreach (Match command in Regex.Matches(File.ReadAllText(model), "epilang (.*)"))
            Assert.DoesNotContain(
                "EPI0",
                Scratch
                    .Epilang([
                        .. ManualTests
                            .Words(command.Groups[1].Value)
                            .Select(word => Regex.IsMatch(word, @"\.(epi|csv|png)$") ? scratch[word] : word),
                    ])
                    .Done()
                    .Error
            );
        Scratch.Epilang("report", model, "--out", scratch["r.html"]).Done();
        Assert.DoesNotContain("class=\"failure\"", File.ReadAllText(scratch["r.html"]));
    }
}
