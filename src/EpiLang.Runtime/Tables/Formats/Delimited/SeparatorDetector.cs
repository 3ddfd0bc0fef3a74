using System.Text.RegularExpressions;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>
/// Guesses what separates the cells of a text table. The hard case is the comma, which may also be a decimal mark or
/// stand in a title. So the rules go by what most lines do, and not by any one line.
/// </summary>
internal static partial class SeparatorDetector
{
    /// <summary>Stands for cells that are separated by runs of white space.</summary>
    public const char Spaces = ' ';

    /// <summary>Stands for no separator, so that each line is one cell.</summary>
    public const char SingleColumn = '\n';

    /// <summary>Enough lines to outvote titles and notes, and few enough to be quick on a large file.</summary>
    public const int MaxLinesSampled = 200;

    /// <summary>These are never part of a number, so they are tried before the comma, in this order.</summary>
    private const string UnambiguousSeparators = "\t;|";

    /// <summary>One line with a semicolon may be just a title.</summary>
    private const int MinLinesForMinority = 2;

    public static char Detect(IEnumerable<string> firstLines)
    {
        // Quoted text becomes one letter, since it separates nothing.
        string[] lines = [.. firstLines.Select(line => QuotedText().Replace(line, "q"))];
        int commaVotes = LinesWithCommonestCount(lines, line => line.Count(','));

        foreach (char separator in UnambiguousSeparators)
        {
            if (IsUsedEnough(separator, lines, commaVotes))
                return separator;
        }

        if (IsColumnOfNumbers(lines))
            return SingleColumn;

        int spaceVotes = LinesWithCommonestCount(lines, line => Word().Count(line) - 1);
        if (IsCommaSeparated(lines, commaVotes, spaceVotes))
            return ',';
        return IsMajority(spaceVotes, lines) ? Spaces : SingleColumn;
    }

    /// <summary>Matches a cell of a space-separated table: quoted text, or anything up to the next space.</summary>
    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    public static partial Regex Word();

    /// <summary>
    /// The votes for a separator: the largest number of lines that have it equally often, as the rows of a table do.
    /// Lines with 1, 2, 2, 2 and 0 commas give the comma 3 votes.
    /// </summary>
    private static int LinesWithCommonestCount(string[] lines, Func<string, int> countSeparators)
    {
        var linesByCount = new Dictionary<int, int>();
        int mostLines = 0;
        foreach (string line in lines)
        {
            int count = countSeparators(line);
            if (count <= 0)
                continue;

            linesByCount.TryGetValue(count, out int earlierLines);
            linesByCount[count] = earlierLines + 1;
            mostLines = Math.Max(mostLines, earlierLines + 1);
        }
        return mostLines;
    }

    /// <summary>
    /// A tab, semicolon or bar wins if most lines have it. A minority is enough if it matches the comma's votes, as
    /// when "age;size" and "child;1,5" stand under three lines of titles.
    /// </summary>
    private static bool IsUsedEnough(char separator, string[] lines, int commaVotes)
    {
        int linesWithSeparator = lines.Count(line => line.Contains(separator));
        bool rivalsComma = linesWithSeparator >= Math.Max(MinLinesForMinority, commaVotes);
        return IsMajority(linesWithSeparator, lines) || rivalsComma;
    }

    /// <summary>
    /// In the lines "size", "1000,5" and "2" the comma is a decimal mark, as the first line has none.
    /// </summary>
    private static bool IsColumnOfNumbers(string[] lines) =>
        lines.Length > 1 && !lines[0].Contains(',') && lines.Skip(1).All(line => LoneNumber().IsMatch(line));

    /// <summary>
    /// Commas win if half of the lines have one, or if they have as many votes as spaces. The exception is a table
    /// with lines like "child 1000,5", where they are decimal marks, unless it has a header like "month,cases".
    /// </summary>
    private static bool IsCommaSeparated(string[] lines, int commaVotes, int spaceVotes)
    {
        int linesOfSpacedNumbers = lines.Count(line => SpaceSeparatedNumbers().IsMatch(line));
        bool hasDecimalCommas = IsMajority(linesOfSpacedNumbers, lines) && !lines.Any(CommaBetweenWords().IsMatch);
        if (commaVotes == 0 || hasDecimalCommas)
            return false;

        int linesWithComma = lines.Count(line => line.Contains(','));
        return 2 * linesWithComma >= lines.Length || commaVotes >= spaceVotes;
    }

    private static bool IsMajority(int lineCount, string[] lines) => 2 * lineCount > lines.Length;

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex QuotedText();

    [GeneratedRegex(@"\p{L},\p{L}")]
    private static partial Regex CommaBetweenWords();

    /// <summary>Matches a line such as "-12" or "1000,5".</summary>
    [GeneratedRegex(@"^\s*-?\d+(,\d+)?\s*$")]
    private static partial Regex LoneNumber();

    /// <summary>Matches a label or a number and then more numbers, as in "child 1000,5" or "1,5 2 3,25".</summary>
    [GeneratedRegex(@"^\s*[^\s,]*(\d,\d+)?(\s+-?\d+(,\d+)?)+\s*$")]
    private static partial Regex SpaceSeparatedNumbers();
}
