using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

public class ArchitecturePageTests
{
    /// <summary>Names that the page uses in its examples, and that the code therefore lacks.</summary>
    private static readonly string[] ExampleNames = ["Midpoint", "PublicAPI"];

    [Fact]
    public void Every_name_on_the_page_is_in_the_code()
    {
        string page = File.ReadAllText(Path.Combine(RepositoryRoot, "docs", "architecture.md"));
        var files = SourceFile.All.Concat(SourceFile.Under(Path.Combine(RepositoryRoot, "tests", "EpiLang.Tests")));
        var wordsInCode = files.SelectMany(file => Regex.Split(file.Text, @"\W+")).ToHashSet();

        var names = Regex.Matches(page, @"`([A-Z][a-z]\w+)`").Select(match => match.Groups[1].Value).ToList();
        var unknown = names.Except(ExampleNames).Where(name => !wordsInCode.Contains(name));

        Assert.Contains(nameof(EpiModel), names);
        Assert.Empty(unknown);
    }
}
