using System.Text;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>Reads users' files, in whichever encoding their editor or spreadsheet chose.</summary>
internal static class TextFile
{
    public static byte[] ReadBytes(string path, int mostMegabytes)
    {
        try
        {
            if (Directory.Exists(path))
                throw InputErrors.CannotRead(path, "it is a folder", "name a file inside it");
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            long limit = (long)mostMegabytes << 20;
            using var content = new MemoryStream();
            var buffer = new byte[16384];
            while (!(stream.CanSeek && stream.Length > limit) && content.Length <= limit)
            {
                int read = stream.Read(buffer);
                if (read == 0)
                    return content.ToArray();
                content.Write(buffer, 0, read);
            }
            throw InputErrors.CannotRead(
                path,
                $"it is larger than the limit of {mostMegabytes} MB",
                "check that this is the right file, or cut it down"
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw InputErrors.CannotRead(path, "it does not exist", SuggestNeighbour(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw InputErrors.CannotRead(
                path,
                error.Message.TrimEnd('.'),
                "check its name and permissions, and close programs that hold it"
            );
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, .. var rest] => Encoding.UTF32.GetString(rest),
            [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
            [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            [0xEF, 0xBB, 0xBF, .. var rest] => Decode(rest),
            _ when ZerosAt(bytes, 1) => Encoding.Unicode.GetString(bytes),
            _ when ZerosAt(bytes, 0) => Encoding.BigEndianUnicode.GetString(bytes),
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8.GetString(bytes).TrimEnd('\x1A', '\0'),
            _ => DecodeWindows1252(bytes),
        };

    private static string DecodeWindows1252(ReadOnlySpan<byte> bytes) =>
        (CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1).GetString(bytes);

    // UTF-16 without a byte-order mark shows itself by the zero halves of its ASCII characters.
    private static bool ZerosAt(ReadOnlySpan<byte> bytes, int parity)
    {
        int pairs = Math.Min(bytes.Length / 2, 500),
            zeros = 0;
        for (int pair = 0; pair < pairs; pair++)
            zeros += bytes[2 * pair + parity] == 0 ? 1 : 0;
        return 3 * zeros > pairs;
    }

    private static string SuggestNeighbour(string path)
    {
        const string fallback = "check its name and folder";
        try
        {
            string name = Path.GetFileName(path);
            string[] neighbours =
            [
                .. Directory
                    .EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".")
                    .Take(1000)
                    .Select(file => Path.GetFileName(file)),
            ];
            return Array.Find(neighbours, file => Path.GetFileNameWithoutExtension(file) == name) is { } longer
                ? $"did you mean '{longer}'?"
                : Wording.Suggest(name, neighbours, fallback);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return fallback;
        }
    }
}
