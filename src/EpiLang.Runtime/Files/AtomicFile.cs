using System.Text;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>Writes a file whole or not at all, by writing a temporary file beside it and renaming that.</summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text, bool overwrite = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), overwrite);

    public static void Write(string path, Action<Stream> write, bool overwrite = true)
    {
        object? WriteWithoutResult(Stream stream)
        {
            write(stream);
            return null;
        }

        Write(path, WriteWithoutResult, overwrite);
    }

    /// <summary>Lets <paramref name="write"/> fill the file, and returns its result.</summary>
    public static T Write<T>(string path, Func<Stream, T> write, bool overwrite = true)
    {
        string? temporaryPath = null;
        try
        {
            CheckDestination(path, overwrite);
            string target = FollowLinks(path);

            // Renaming a file over /dev/null or a pipe would replace the device.
            if (IsDevice(target))
                return WriteToDevice(target, write);

            temporaryPath = TemporaryPathBeside(target);
            T result = WriteNewFile(temporaryPath, write);
            File.Move(temporaryPath, target, overwrite);
            return result;
        }
        catch (Exception error) when (ExplainFailure(path, error) is { } failure)
        {
            throw failure;
        }
        finally
        {
            if (File.Exists(temporaryPath))
                File.Delete(temporaryPath);
        }
    }

    /// <summary>Throws if the output is one of the inputs, even by way of a symbolic link.</summary>
    public static void CheckIsNotAnInput(string output, IEnumerable<string> inputs)
    {
        if (File.Exists(output) && inputs.Any(input => File.Exists(input) && RealPath(input) == RealPath(output)))
            throw InputErrors.CannotWrite(output, "it is one of the inputs, and would be lost", "choose another name");
    }

    private static void CheckDestination(string path, bool overwrite)
    {
        if (Directory.Exists(path))
            throw InputErrors.CannotWrite(path, "it is a folder", "name a file inside it");
        if (!overwrite && File.Exists(path))
            throw InputErrors.CannotWrite(path, "it exists already", "rename or remove it first");
    }

    /// <summary>
    /// The file that a symbolic link leads to. Any other path, existing or not, is returned as it is.
    /// </summary>
    private static string FollowLinks(string path)
    {
        bool isLink = new FileInfo(path).LinkTarget is not null;
        return isLink ? RealPath(path) : path;
    }

    private static string RealPath(string existingPath) =>
        File.ResolveLinkTarget(existingPath, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(existingPath);

    private static bool IsDevice(string path)
    {
        if (OperatingSystem.IsWindows())
            return false;

        string folder = FolderOf(path);
        return folder is "/dev" or "/dev/fd" or "/dev/pts" || folder.StartsWith("/proc/", StringComparison.Ordinal);
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";

    private static T WriteToDevice<T>(string path, Func<Stream, T> write)
    {
        using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        return write(device);
    }

    private static string TemporaryPathBeside(string path) =>
        Path.Combine(FolderOf(path), $".epilang-{Environment.ProcessId}-{Random.Shared.Next():x}.tmp");

    private static T WriteNewFile<T>(string path, Func<Stream, T> write)
    {
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite);
        return write(stream);
    }

    /// <summary>The diagnostic for a failure of the file system, or null for any other exception.</summary>
    private static EpiLangException? ExplainFailure(string path, Exception error) =>
        error switch
        {
            DirectoryNotFoundException => InputErrors.CannotWrite(
                path,
                "its folder does not exist",
                "create the folder, or choose another"
            ),
            UnauthorizedAccessException => InputErrors.CannotWrite(
                path,
                "permission denied",
                "choose a folder that you may write to"
            ),
            IOException => InputErrors.CannotWrite(
                path,
                MessageWithoutPath(error),
                "free some space, close programs that hold the file, or choose another folder"
            ),
            _ when IsFileTooLarge(error) => InputErrors.CannotWrite(
                path,
                "it would be larger than this disk allows a file to be",
                "choose another disk, fewer rows or columns, or .parquet"
            ),
            _ => null,
        };

    /// <summary>.NET writes "cause : 'path'", and the path would be that of the temporary file.</summary>
    private static string MessageWithoutPath(Exception error) => error.Message.Split(" : ")[0].TrimEnd('.');

    private static bool IsFileTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file system", StringComparison.Ordinal);
}
