using System.Text;

namespace EpiLang.Runtime.Diagnostics;

/// <summary>A stretch of one line of a user's file. Lines and columns count from 1; 0 means unknown.</summary>
internal sealed record Place(string File, int Line = 0, int Column = 0, int Length = 0, string LineText = "")
{
    private const int ExcerptWidth = 160;

    public string Text =>
        Column == 0
            ? ""
            : Wording.Shorten(LineText.Substring(Column - 1, Math.Min(Length, LineText.Length - Column + 1)), 80);

    public override string ToString() =>
        Line == 0 ? File
        : Column == 0 ? $"{File}:{Line}"
        : $"{File}:{Line}:{Column}";

    /// <summary>The line with the stretch underlined, cut to a readable width.</summary>
    public void AppendExcerpt(StringBuilder text)
    {
        if (Column == 0 || Length == 0)
            return;
        int start = LineText.Length <= ExcerptWidth ? 0 : Math.Max(0, Column - 1 - ExcerptWidth / 2);
        int end = Math.Min(LineText.Length, start + ExcerptWidth);
        string lead = start > 0 ? "..." : "";
        string shown = string.Concat(LineText[start..end].Select(c => char.IsControl(c) ? ' ' : c));
        text.Append("\n    ").Append(lead).Append(shown).Append(end < LineText.Length ? "..." : "");
        text.Append("\n    ")
            .Append(' ', lead.Length + Column - 1 - start)
            .Append('^', Math.Max(1, Math.Min(Length, end - Column + 1)));
    }
}
