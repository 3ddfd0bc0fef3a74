using System.Buffers;
using System.Text;
using System.Text.Unicode;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Formats.Delimited;

/// <summary>Finds the encoding of a file that may be too large to hold in memory.</summary>
internal static class TextEncoding
{
    private const int BufferSize = 1 << 15;

    /// <summary>
    /// Goes through the whole file, since the only accent may be in its last line. On the way it checks that the file
    /// is text, is whole and is within the limit.
    /// </summary>
    public static Encoding Detect(InputFile file)
    {
        var wideEncoding = TextFile.WideEncodingOf(file.FirstBytes());
        using var stream = file.OpenStream();
        var bytes = new byte[BufferSize];
        var characters = new char[BufferSize];

        bool isUtf8 = true;
        long size = 0;
        byte lastByte = 0;
        int unfinished = 0;
        for (int count = file.Read(stream, bytes); count > 0; count = file.Read(stream, bytes.AsSpan(unfinished)))
        {
            size += count;
            if (size > InputFile.MaxMegabytes * TextFile.BytesPerMegabyte)
                throw TextFile.TooLarge(file.Path, InputFile.MaxMegabytes);

            var block = bytes.AsSpan(0, unfinished + count);
            if (wideEncoding is null && IsBinary(block))
                throw NotText(file.Path);
            lastByte = block[^1];

            // A character may be cut by the end of the block. Its first bytes are carried over to the next.
            var status = Utf8.ToUtf16(
                block,
                characters,
                out int bytesRead,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: false
            );
            isUtf8 &= status != OperationStatus.InvalidData;
            unfinished = isUtf8 ? block.Length - bytesRead : 0;
            block[^unfinished..].CopyTo(bytes);
        }

        file.CheckIsWhole(size, endsWithLineBreak: lastByte == '\n');
        return wideEncoding ?? (isUtf8 && unfinished == 0 ? Encoding.UTF8 : TextFile.Windows1252());
    }

    public static EpiLangException NotText(string path) =>
        InputErrors.BadTable(new Place(path), "this is not a table of text", "save it as CSV or xlsx");

    /// <summary>Text has no zero bytes, except that some programs pad the end of a file with a few.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> block)
    {
        var beforePadding = block.TrimEnd((byte)0);
        return beforePadding.Contains((byte)0) || (beforePadding.IsEmpty && block.Length == BufferSize);
    }
}
