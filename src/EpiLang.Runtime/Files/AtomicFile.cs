using System.Text;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>Writes a file whole or not at all: beside it first, and then renamed.</summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text, bool overwrite = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), overwrite);

    public static void Write(string path, Action<Stream> write, bool overwrite = true) =>
        Write(
            path,
            stream =>
            {
                write(stream);
                return path;
            },
            overwrite
        );

    public static T Write<T>(string path, Func<Stream, T> write, bool overwrite = true)
    {
        string? draft = null;
        try
        {
            if (Directory.Exists(path))
                throw InputErrors.CannotWrite(path, "it is a folder", "name a file inside it");
            if (!overwrite && File.Exists(path))
                throw InputErrors.CannotWrite(path, "it exists already", "rename or remove it first");
            string target = new FileInfo(path).LinkTarget is null
                ? path
                : File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
            if (IsDevice(target))
            {
                using var device = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                return write(device);
            }
            string folder = Path.GetDirectoryName(Path.GetFullPath(target)) ?? ".";
            draft = Path.Combine(folder, $".epilang-{Environment.ProcessId}-{Random.Shared.Next():x}.tmp");
            T result;
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite))
                result = write(stream);
            File.Move(draft, target, overwrite);
            return result;
        }
        catch (DirectoryNotFoundException)
        {
            throw InputErrors.CannotWrite(path, "its folder does not exist", "create the folder, or choose another");
        }
        catch (UnauthorizedAccessException)
        {
            throw InputErrors.CannotWrite(path, "permission denied", "choose a folder that you may write to");
        }
        catch (IOException error)
        {
            throw InputErrors.CannotWrite(
                path,
                error.Message.Split(" : ")[0].TrimEnd('.'),
                "free some space, close programs that hold the file, or choose another folder"
            );
        }
        catch (ArgumentOutOfRangeException error) when (error.Message.Contains("file system", StringComparison.Ordinal))
        {
            throw InputErrors.CannotWrite(
                path,
                "it would be larger than this disk allows a file to be",
                "choose another disk, fewer rows or columns, or .parquet"
            );
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    /// <summary>Refuses to write over a file that the work reads.</summary>
    public static void Protect(string output, IEnumerable<string> inputs)
    {
        static string Resolved(string path) =>
            File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);
        if (File.Exists(output) && inputs.Any(input => File.Exists(input) && Resolved(input) == Resolved(output)))
            throw InputErrors.CannotWrite(output, "it is one of the inputs, and would be lost", "choose another name");
    }

    // Renaming over /dev/null or a pipe would replace it.
    private static bool IsDevice(string path) =>
        !OperatingSystem.IsWindows()
        && Path.GetFullPath(path) is var full
        && Path.GetDirectoryName(full) is { } folder
        && (folder is "/dev" or "/dev/fd" or "/dev/pts" || folder.StartsWith("/proc/", StringComparison.Ordinal));
}
