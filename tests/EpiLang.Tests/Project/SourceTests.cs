using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project;

public class SourceTests
{
    private const int MaxColumns = 120;

    [Fact]
    public void Each_diagnostic_code_has_one_source_and_one_row_in_the_manual()
    {
        string manual = File.ReadAllText(Path.Combine(RepositoryRoot, "docs", "diagnostics.md"));

        var documented = Captures(manual, @"\| (EPI\d{4})");
        var raised = SourceFile.All.SelectMany(file => Captures(file.Text, @"(?:\(\s*|Code = )""(EPI\d{4})"""));

        Assert.Equal(documented, raised.Order());
    }

    // The formatter cannot break a comment or a string, and lets a long one pass.
    [Fact]
    public void No_line_is_wider_than_the_formatter_allows()
    {
        var files = SourceFile.All.Concat(SourceFile.Under(Path.Combine(RepositoryRoot, "tests")));

        var wideLines =
            from file in files
            from line in file.Text.Split('\n').Index()
            where line.Item.Length > MaxColumns
            select $"{file.Path}:{line.Index + 1}";

        Assert.Empty(wideLines);
    }

    private static IEnumerable<string> Captures(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value);
}
