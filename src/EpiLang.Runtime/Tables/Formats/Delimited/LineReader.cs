using System.Runtime.CompilerServices;
using System.Text;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>Walks the lines of a text file without making a string of each.</summary>
internal sealed class LineReader(InputFile file, Encoding encoding) : IDisposable
{
    private const int BlockSize = 1 << 15;

    /// <summary>Room for a row of a million numbers. A file with a longer line is no table.</summary>
    private const int MaxLineLength = 1 << 25;

    /// <summary>
    /// Return and line feed, and the rarer form feed, next line, line separator and paragraph separator.
    /// </summary>
    private const string LineBreaks = "\r\n\f\u0085\u2028\u2029";

    private readonly Stream stream = file.OpenStream();
    private readonly Decoder decoder = encoding.GetDecoder();
    private readonly byte[] block = new byte[BlockSize];

    // The text that is decoded and not yet passed lies in the buffer, from the start of the current line to 'filled'.
    private char[] buffer = new char[BlockSize + BlockSize / 8];
    private int start;
    private int filled;

    /// <summary>The length of the current text, without its line break.</summary>
    private int length;

    /// <summary>The length of the current text with its line break.</summary>
    private int lengthWithBreak;

    private bool isFirstBlock = true;

    /// <summary>The number of the last line that was read, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<char> Text => buffer.AsSpan(start, length);

    private ReadOnlySpan<char> Pending => buffer.AsSpan(start, filled - start);

    public bool MoveNext()
    {
        start += lengthWithBreak;
        length = 0;
        lengthWithBreak = 0;
        return JoinNextLine();
    }

    /// <summary>Extends the current text over the next line. Returns false at the end of the file.</summary>
    /// <remarks>Optimised at once, since a large file would be half read before the runtime did it.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool JoinNextLine()
    {
        int lineStart = lengthWithBreak;
        int end = FindLineBreak(lineStart);
        if (end < 0)
            return TakeLastLine(lineStart);

        // The two halves of a Windows line break may lie in different blocks.
        if (end == Pending.Length - 1)
            Refill();

        length = end;
        lengthWithBreak = end + (Pending[end..] is ['\r', '\n', ..] ? 2 : 1);
        Number++;
        return true;
    }

    public void Dispose() => stream.Dispose();

    /// <summary>The position of the next line break in the pending text, or -1 if the file ends first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindLineBreak(int from)
    {
        int position = from;
        while (true)
        {
            // Searching for a range is much faster than for a set, and few other characters lie outside this one.
            int distance = Pending[position..].IndexOfAnyExceptInRange(' ', '\u0084');
            if (distance < 0)
            {
                position = Pending.Length;
                if (!Refill())
                    return -1;
                continue;
            }

            position += distance;
            if (Pending[position] == '\n' || LineBreaks.Contains(Pending[position]))
                return position;
            position++;
        }
    }

    private bool TakeLastLine(int lineStart)
    {
        int end = Pending.TrimEnd([TextFile.DosEndOfFile, '\0']).Length;
        if (end <= lineStart)
            return false;

        length = end;
        lengthWithBreak = Pending.Length;
        Number++;
        return true;
    }

    /// <summary>Decodes another block behind the pending text. Returns false at the end of the file.</summary>
    private bool Refill()
    {
        var bytes = block.AsSpan(0, file.Read(stream, block));
        if (bytes.IsEmpty)
            return false;
        if (isFirstBlock)
            bytes = bytes[TextFile.LengthOfByteOrderMark(bytes)..];
        isFirstBlock = false;

        MakeRoomFor(encoding.GetMaxCharCount(bytes.Length));
        int count = decoder.GetChars(bytes, buffer.AsSpan(filled), flush: false);
        if (buffer.AsSpan(filled, count).TrimEnd('\0').Contains('\0'))
            throw TextEncoding.NotText(file.Path);

        filled += count;
        return true;
    }

    private void MakeRoomFor(int count)
    {
        var pending = Pending;
        if (pending.Length > MaxLineLength)
        {
            throw InputErrors.BadTable(
                new Place(file.Path, Number + 1),
                $"this line is longer than the limit of {Wording.Count(MaxLineLength)} characters",
                "check that this is the right file"
            );
        }

        if (pending.Length + count > buffer.Length)
            buffer = new char[2 * (pending.Length + count)];
        pending.CopyTo(buffer);
        filled = pending.Length;
        start = 0;
    }
}
