using System.Text;
using System.Text.Unicode;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>Reads users' files, in whichever encoding their editor or spreadsheet chose.</summary>
internal static class TextFile
{
    public const long BytesPerMegabyte = 1 << 20;
    private const int BufferSize = 16384;

    /// <summary>Bounds the time spent on a suggestion in a very large folder.</summary>
    private const int MaxFilesCompared = 1000;

    /// <summary>How much of the start of a file is examined to recognise UTF-16.</summary>
    private const int MaxCodeUnitsSampled = 500;

    private const int WesternWindowsCodePage = 1252;
    public const char DosEndOfFile = '\x1A';

    /// <summary>Reads a whole file, and turns every failure into a diagnostic.</summary>
    public static byte[] ReadBytes(string path, int maxMegabytes)
    {
        using var stream = OpenRead(path);
        return ReadBytes(stream, path, maxMegabytes);
    }

    /// <summary>Reads the rest of a stream. The path is for messages.</summary>
    public static byte[] ReadBytes(Stream stream, string path, int maxMegabytes)
    {
        try
        {
            return ReadWithinLimit(stream, path, maxMegabytes);
        }
        catch (IOException error)
        {
            throw Unreadable(path, error);
        }
    }

    public static FileStream OpenRead(string path)
    {
        if (Directory.Exists(path))
            throw InputErrors.CannotRead(path, "it is a folder", "name a file inside it");

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw InputErrors.CannotRead(path, "it does not exist", SuggestSimilarFile(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unreadable(path, error);
        }
    }

    public static EpiLangException Unreadable(string path, Exception error) =>
        InputErrors.CannotRead(
            path,
            error.Message.TrimEnd('.'),
            "check its name and permissions, and close programs that hold it"
        );

    public static EpiLangException TooLarge(string path, int maxMegabytes) =>
        InputErrors.CannotRead(
            path,
            $"it is larger than the limit of {Wording.Count(maxMegabytes)} MB",
            "check that this is the right file, or cut it down"
        );

    /// <summary>Decodes text by its byte-order mark, or else by what its bytes suggest.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = WideEncodingOf(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252());
        return encoding.GetString(bytes[LengthOfByteOrderMark(bytes)..]).TrimEnd(DosEndOfFile, '\0');
    }

    /// <summary>UTF-16 or UTF-32, if the first bytes of a file show one of them.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> firstBytes) =>
        firstBytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when LooksLikeUtf16(firstBytes, isBigEndian: false) => Encoding.Unicode,
            _ when LooksLikeUtf16(firstBytes, isBigEndian: true) => Encoding.BigEndianUnicode,
            _ => null,
        };

    public static int LengthOfByteOrderMark(ReadOnlySpan<byte> firstBytes) =>
        firstBytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => 4,
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] => 2,
            [0xEF, 0xBB, 0xBF, .. var rest] => 3 + LengthOfByteOrderMark(rest[..Math.Min(rest.Length, 3)]),
            _ => 0,
        };

    /// <summary>The encoding that is assumed for text that is not valid UTF-8.</summary>
    public static Encoding Windows1252() =>
        CodePagesEncodingProvider.Instance.GetEncoding(WesternWindowsCodePage) ?? Encoding.Latin1;

    private static byte[] ReadWithinLimit(Stream stream, string path, int maxMegabytes)
    {
        long maxBytes = maxMegabytes * BytesPerMegabyte;
        if (stream.CanSeek && stream.Length > maxBytes)
            throw TooLarge(path, maxMegabytes);

        // A pipe does not know its length, so the limit is checked while reading too.
        using var content = new MemoryStream();
        var buffer = new byte[BufferSize];
        while (content.Length <= maxBytes)
        {
            int bytesRead = stream.Read(buffer);
            if (bytesRead == 0)
                return content.ToArray();
            content.Write(buffer, 0, bytesRead);
        }
        throw TooLarge(path, maxMegabytes);
    }

    /// <summary>Suggests a file of the same folder that has this name plus an extension, or a similar name.</summary>
    private static string SuggestSimilarFile(string path)
    {
        const string fallback = "check its name and folder";
        try
        {
            string name = Path.GetFileName(path);
            string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
            var files = Directory.EnumerateFiles(folder).Take(MaxFilesCompared);
            string[] fileNames = [.. files.Select(file => Path.GetFileName(file))];

            string? withExtension = Array.Find(fileNames, file => Path.GetFileNameWithoutExtension(file) == name);
            if (withExtension is not null)
                return $"did you mean '{withExtension}'?";
            return Wording.Suggest(name, fileNames, fallback);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return fallback;
        }
    }

    /// <summary>
    /// In UTF-16 the high byte of an ASCII character is zero. Text is taken as UTF-16 if over a third of its high
    /// bytes are zero.
    /// </summary>
    private static bool LooksLikeUtf16(ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        int highByte = isBigEndian ? 0 : 1;
        int unitCount = Math.Min(bytes.Length / 2, MaxCodeUnitsSampled);
        int zeroCount = 0;
        for (int unit = 0; unit < unitCount; unit++)
        {
            if (bytes[2 * unit + highByte] == 0)
                zeroCount++;
        }
        return zeroCount > unitCount / 3;
    }
}
