using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>A range of characters in a <see cref="SourceText"/>. It includes Start and excludes End.</summary>
internal sealed record Span(int Start, int End)
{
    /// <summary>The range from the start of this span to the end of a later one.</summary>
    public Span Through(Span last) => new(Start, last.End);
}

/// <summary>A model's text, which turns a span into the line and column that a diagnostic shows.</summary>
internal sealed class SourceText(string path, string text)
{
    private static readonly char[] LineEnds = ['\r', '\n', '\u0085', '\u2028', '\u2029'];

    private readonly List<int> lineStarts = FindLineStarts(text);

    // All the places on a line share one copy of its text, which may be long.
    private readonly Dictionary<int, string> lineTexts = [];

    public string Path => path;

    public string Text { get; } = text;

    public string this[Span span] => Text[span.Start..span.End];

    public Place PlaceOf(Span span)
    {
        int lineIndex = LineIndexAt(span.Start);
        string lineText = LineText(lineIndex);
        int columnIndex = Math.Min(span.Start - lineStarts[lineIndex], lineText.Length);
        return new Place(Path, lineIndex + 1, columnIndex + 1, span.End - span.Start, lineText);
    }

    private int LineIndexAt(int offset)
    {
        // When the offset is not itself a line start, the search gives the complement of the next line's index.
        int found = lineStarts.BinarySearch(offset);
        return found >= 0 ? found : ~found - 1;
    }

    private string LineText(int lineIndex)
    {
        lock (lineTexts)
        {
            if (lineTexts.TryGetValue(lineIndex, out string? cached))
                return cached;

            bool isLastLine = lineIndex == lineStarts.Count - 1;
            int end = isLastLine ? Text.Length : lineStarts[lineIndex + 1];
            string lineText = Text[lineStarts[lineIndex]..end].TrimEnd(LineEnds);
            lineTexts[lineIndex] = lineText;
            return lineText;
        }
    }

    private static List<int> FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (int end = text.IndexOfAny(LineEnds); end >= 0; end = text.IndexOfAny(LineEnds, end + 1))
        {
            bool isFirstHalfOfCrLf = text.AsSpan(end).StartsWith("\r\n");
            if (!isFirstHalfOfCrLf)
                starts.Add(end + 1);
        }
        return starts;
    }
}
