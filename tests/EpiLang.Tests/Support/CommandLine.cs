using System.Text.RegularExpressions;

namespace EpiLang.Tests.Support;

/// <summary>Lets a test, or a page of the manual, write a command's arguments as they would be typed.</summary>
internal static class CommandLine
{
    private const string WordPattern = """
        "(?<word>[^"]*)"|(?<word>\S+)
        """;

    /// <summary>Splits at spaces, as a shell does. Text in double quotes is one word, and loses its quotes.</summary>
    public static string[] Words(string line) =>
        [.. Regex.Matches(line, WordPattern).Select(match => match.Groups["word"].Value)];
}
