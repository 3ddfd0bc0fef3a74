using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>The characters from Start up to End.</summary>
internal sealed record Span(int Start, int End)
{
    public Span Through(Span last) => new(Start, last.End);
}

/// <summary>A model's text, and the diagnostics found in it.</summary>
internal sealed class SourceText
{
    public static readonly char[] LineEnds = ['\r', '\n', '\u0085', '\u2028', '\u2029'];

    private readonly List<int> lineStarts = [0];
    private readonly Dictionary<int, string> lines = [];

    public SourceText(string path, string text)
    {
        (Path, Text) = (path, text);
        for (int i = text.IndexOfAny(LineEnds); i >= 0; i = text.IndexOfAny(LineEnds, i + 1))
        {
            if (!text.AsSpan(i).StartsWith("\r\n"))
                lineStarts.Add(i + 1);
        }
    }

    public string Path { get; }

    public string Text { get; }

    public string this[Span span] => Text[span.Start..span.End];

    public Place PlaceOf(Span span)
    {
        int line = lineStarts.BinarySearch(span.Start) is var found && found >= 0 ? found : ~found - 1,
            start = lineStarts[line];
        lock (lines)
        {
            if (!lines.TryGetValue(line, out string? text))
                lines[line] = text = Text[start..(line + 1 < lineStarts.Count ? lineStarts[line + 1] : Text.Length)]
                    .TrimEnd(LineEnds);
            return new Place(
                Path,
                line + 1,
                Math.Min(span.Start - start, text.Length) + 1,
                span.End - span.Start,
                text
            );
        }
    }
}
