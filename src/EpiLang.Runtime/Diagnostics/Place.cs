using System.Text;

namespace EpiLang.Runtime.Diagnostics;

/// <summary>
/// What a diagnostic points at: a user's file, a line of it, or some characters of that line.
/// Lines and columns count from 1, and 0 means unknown.
/// </summary>
internal sealed record Place(string File, int Line = 0, int Column = 0, int Length = 0, string LineText = "")
{
    // Longer text is cut, so that a very long line does not bury the message.
    private const int MaxQuotedLength = 80;
    private const int MaxExcerptLength = 160;

    private const string Ellipsis = "...";
    private const string IndentedNewLine = "\n    ";

    /// <summary>The characters pointed at, short enough to quote in a message.</summary>
    public string Text
    {
        get
        {
            if (Column == 0)
                return "";

            int offset = Column - 1;
            int lengthOnLine = Math.Min(Length, LineText.Length - offset);
            return Wording.Shorten(LineText.Substring(offset, lengthOnLine), MaxQuotedLength);
        }
    }

    public override string ToString()
    {
        if (Line == 0)
            return File;
        return Column == 0 ? $"{File}:{Line}" : $"{File}:{Line}:{Column}";
    }

    /// <summary>Appends the source line, and a line of carets under the characters pointed at.</summary>
    public void AppendExcerpt(StringBuilder text)
    {
        if (Column == 0 || Length == 0)
            return;

        int offset = Column - 1;
        bool fitsWhole = LineText.Length <= MaxExcerptLength;
        int start = fitsWhole ? 0 : Math.Max(0, offset - MaxExcerptLength / 2);
        int end = Math.Min(LineText.Length, start + MaxExcerptLength);
        string prefix = start > 0 ? Ellipsis : "";
        string suffix = end < LineText.Length ? Ellipsis : "";

        // A tab or another control character would move the carets out of line.
        text.Append(IndentedNewLine).Append(prefix);
        foreach (char character in LineText[start..end])
            text.Append(char.IsControl(character) ? ' ' : character);
        text.Append(suffix);

        int indent = prefix.Length + offset - start;
        int caretCount = Math.Max(1, Math.Min(Length, end - offset));
        text.Append(IndentedNewLine).Append(' ', indent).Append('^', caretCount);
    }
}
