using System.Text;
using EpiLang.Runtime.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace EpiLang.Runtime.Files;

/// <summary>
/// Writes a file whole or not at all, by writing a temporary file beside it and renaming that.
/// A <see cref="Destination"/> that is a stream is written to directly.
/// </summary>
internal static class AtomicFile
{
    /// <summary>EPIPE: the reader of a pipe, such as 'head', has had enough.</summary>
    public const int BrokenPipe = 32;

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
        var output = Destination.Of(path);
        output.CheckCanBeWritten();
        try
        {
            return output.IsStream ? Append(output, write) : WriteWhole(output, write, overwrite);
        }
        catch (Exception error) when (ExplainFailure(output, error) is { } failure)
        {
            throw failure;
        }
    }

    public static void CheckIsNotAnInput(string output, IEnumerable<string> inputs) =>
        Destination.Of(output).CheckIsNotAnInput(inputs);

    private static T Append<T>(Destination output, Func<Stream, T> write)
    {
        using var stream = output.Descriptor is { } descriptor
            ? new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write)
            : new FileStream(output.Target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);

        try
        {
            return write(stream);
        }
        finally
        {
            // A FileStream keeps its position to itself until it is asked for its handle. Without this, whatever is
            // written to the descriptor next would overwrite the output.
            _ = stream.SafeFileHandle;
        }
    }

    private static T WriteWhole<T>(Destination output, Func<Stream, T> write, bool overwrite)
    {
        bool isReplacing = File.Exists(output.Target);
        if (isReplacing && !overwrite)
            throw InputErrors.CannotWrite(output.Name, "it exists already", "rename or remove it first");

        string temporaryPath = TemporaryPathBeside(output.Target);
        try
        {
            T result = WriteNewFile(temporaryPath, write, isPrivate: isReplacing);
            if (overwrite && File.Exists(output.Target))
                Replace(output, temporaryPath);
            else
                File.Move(temporaryPath, output.Target, overwrite);
            return result;
        }
        finally
        {
            if (File.Exists(temporaryPath))
                File.Delete(temporaryPath);
        }
    }

    private static string TemporaryPathBeside(string path) =>
        Path.Join(Path.GetDirectoryName(path), $".epilang-{Environment.ProcessId}-{Random.Shared.Next():x}.tmp");

    /// <summary>A private file is closed to other users, who may not be allowed to read the one it replaces.</summary>
    private static T WriteNewFile<T>(string path, Func<Stream, T> write, bool isPrivate)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite };
        if (isPrivate && !OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        using var stream = new FileStream(path, options);
        return write(stream);
    }

    /// <summary>Gives an existing file the new content. It keeps its permissions, its owner and its names.</summary>
    private static void Replace(Destination output, string newPath)
    {
        if (output.Status is { } old && WouldBeChangedByRenaming(old, newPath))
        {
            CopyContent(newPath, output.Target);
            return;
        }

        if (!OperatingSystem.IsWindows())
        {
            // A file system with one mode for all its files, such as FAT, refuses to set any.
            var mode = File.GetUnixFileMode(output.Target);
            if (File.GetUnixFileMode(newPath) != mode)
                File.SetUnixFileMode(newPath, mode);
        }
        File.Replace(newPath, output.Target, destinationBackupFileName: null, ignoreMetadataErrors: true);
    }

    private static bool WouldBeChangedByRenaming(FileStatus old, string newPath)
    {
        var fresh = UnixFiles.StatusOf(newPath) ?? old;
        return old.NameCount > 1 || fresh.Owner != old.Owner || fresh.Group != old.Group;
    }

    private static void CopyContent(string sourcePath, string targetPath)
    {
        using var source = File.OpenRead(sourcePath);
        using var target = new FileStream(targetPath, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite);
        source.CopyTo(target);
    }

    /// <summary>The diagnostic for a failure of the file system, or null for any other exception.</summary>
    private static EpiLangException? ExplainFailure(Destination output, Exception error)
    {
        EpiLangException Failure(string cause, string remedy) => InputErrors.CannotWrite(output.Name, cause, remedy);

        return error switch
        {
            // The command ends quietly when the reader of its standard output does, however that is named.
            IOException { HResult: BrokenPipe } when output.Descriptor == Destination.StandardOutput => null,
            IOException or UnauthorizedAccessException when output.IsStream => Failure(
                error is IOException ? MessageWithoutPath(error) : "it is not open to writing",
                "check what it leads to, or name an ordinary file"
            ),
            UnauthorizedAccessException => Failure("permission denied", "choose a folder that you may write to"),
            IOException => Failure(
                MessageWithoutPath(error),
                "free some space, close programs that hold the file, or choose another folder"
            ),
            _ when IsFileTooLarge(error) => Failure(
                "it would be larger than this disk allows a file to be",
                "choose another disk, fewer rows or columns, or .parquet"
            ),
            _ => null,
        };
    }

    /// <summary>.NET writes "cause : 'path'", and the path would be that of the temporary file.</summary>
    private static string MessageWithoutPath(Exception error) => error.Message.Split(" : ")[0].TrimEnd('.');

    private static bool IsFileTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file system", StringComparison.Ordinal);
}
