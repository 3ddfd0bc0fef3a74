using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>Refuses an output that cannot be written, or that would destroy something.</summary>
internal static class OutputRules
{
    private const UnixFileMode AnyWritePermission =
        UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <summary>Finds what it can without writing, so that a long run need not end in a refusal.</summary>
    public static void CheckCanBeWritten(this Destination output)
    {
        if (output.Descriptor is { } descriptor && !UnixFiles.IsInherited(descriptor))
        {
            string remedy = $"open it in the shell, as with {descriptor}> FILE, or name a file";
            throw InputErrors.CannotWrite(output.Name, $"descriptor {descriptor} is not open", remedy);
        }
        if (output.IsStream)
            return;

        if (Directory.Exists(output.Target) || Path.EndsInDirectorySeparator(output.Name))
            throw InputErrors.CannotWrite(output.Name, "it is a folder", "name a file inside it");
        if (File.Exists(output.Target) && IsReadOnly(output.Target))
            throw InputErrors.CannotWrite(output.Name, "it is read-only", "choose another name, or make it writable");
        CheckFolderExists(output);
    }

    /// <summary>Throws if the output is one of the inputs under any name. A terminal may be both.</summary>
    public static void CheckIsNotAnInput(this Destination output, IEnumerable<string> inputs)
    {
        bool holdsData = output.Status?.IsRegularFile ?? File.Exists(output.Target);
        if (holdsData && inputs.Any(input => IsInput(output, input)))
        {
            const string cause = "it is one of the inputs, and would be lost";
            throw InputErrors.CannotWrite(output.Name, cause, "choose another name");
        }
    }

    public static void CheckDiffersFrom(this Destination output, Destination other)
    {
        if (output.IsSameAs(other))
        {
            string cause = $"another output, '{other.Name}', goes to the same file";
            throw InputErrors.CannotWrite(output.Name, cause, "give each output a file of its own");
        }
    }

    /// <summary>Renaming asks only for the folder's permission, so the file's own is tested here.</summary>
    private static bool IsReadOnly(string path)
    {
        // The superuser may open any file, but one that nobody is allowed to write is meant to stay.
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & AnyWritePermission) == 0)
            return true;

        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException)
        {
            // Any other cause, such as a program that holds the file, may pass before the file is written.
            return error is UnauthorizedAccessException;
        }
    }

    private static void CheckFolderExists(Destination output)
    {
        string? folder = Path.GetDirectoryName(output.Target);
        if (Directory.Exists(folder))
            return;

        bool isLink = new FileInfo(output.Name).LinkTarget is not null;
        string cause = isLink ? $"it is a link into '{folder}', which does not exist" : "its folder does not exist";
        throw InputErrors.CannotWrite(output.Name, cause, "create the folder, or choose another");
    }

    /// <summary>
    /// After a linked folder, ".." means one place to the system and another to .NET, which reads the inputs.
    /// Both are kept safe.
    /// </summary>
    private static bool IsInput(Destination output, string input)
    {
        if (string.IsNullOrWhiteSpace(input))
            return false;

        string asRead = Path.GetFullPath(input);
        if (output.Status is { } status)
            return status.IsSameFileAs(UnixFiles.StatusOf(input)) || status.IsSameFileAs(UnixFiles.StatusOf(asRead));
        return File.Exists(asRead) && output.IsSameAs(Destination.Of(asRead));
    }
}
