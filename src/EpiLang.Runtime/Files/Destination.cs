using System.Globalization;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>
/// What the name of an output leads to: a file, which is created or replaced, or a stream, which is added to.
/// Pipes, devices and the open descriptors of a process, such as /dev/stdout, are streams.
/// </summary>
internal sealed class Destination
{
    public const int StandardOutput = 1;
    private const int StandardError = 2;

    private const string WindowsDevicePrefix = @"\\.\";

    private Destination(string name, string target)
    {
        Name = name;
        Target = target;
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>The full path, with its symbolic links followed.</summary>
    public string Target { get; }

    public bool IsStream { get; private init; }

    /// <summary>The descriptor of this process to write to, if the destination is already open as one.</summary>
    public int? Descriptor { get; private init; }

    /// <summary>Whether this is named as an ordinary file, and standard output has been redirected to it.</summary>
    public bool IsFileOfStandardOutput { get; private init; }

    /// <summary>Null if nothing is there yet, or if the system does not tell.</summary>
    public FileStatus? Status { get; private init; }

    /// <summary>Windows and macOS do not usually tell upper from lower case in a file's name.</summary>
    private static StringComparison NameComparison =>
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS()
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal;

    public static Destination Of(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw InputErrors.BadOption("the name of the file to write is empty", "give it a name");
        if (OperatingSystem.IsWindows() && IsWindowsDevice(path))
            return new Destination(path, Path.GetFullPath(path)) { IsStream = true };

        string target = LinkResolver.Resolve(path);
        if (LinkResolver.IsDescriptorFolder(Path.GetDirectoryName(target)))
            return OfDescriptor(path, target);
        return File.Exists(target) ? OfExistingFile(path, target) : new Destination(path, target);
    }

    /// <summary>Whether the two are one file, under whichever names. Neither need exist yet.</summary>
    public bool IsSameAs(Destination other)
    {
        if (Status is not null && other.Status is not null)
            return Status.IsSameFileAs(other.Status);
        return string.Equals(Target, other.Target, NameComparison);
    }

    /// <summary>As NUL, CON and \\.\pipe\name are.</summary>
    private static bool IsWindowsDevice(string path) =>
        Path.GetFullPath(path).StartsWith(WindowsDevicePrefix, StringComparison.Ordinal);

    private static Destination OfDescriptor(string path, string target)
    {
        bool isOfThisProcess = Path.GetDirectoryName(target) == LinkResolver.Resolve("/dev/fd");
        if (!isOfThisProcess || !int.TryParse(Path.GetFileName(target), CultureInfo.InvariantCulture, out int number))
            return new Destination(path, target) { IsStream = true, Status = UnixFiles.StatusOf(target) };

        return new Destination(path, target)
        {
            IsStream = true,
            Descriptor = number,
            Status = UnixFiles.StatusOf(number),
        };
    }

    private static Destination OfExistingFile(string path, string target)
    {
        if (UnixFiles.StatusOf(target) is not { } status)
        {
            // Pipes and devices have no length, and an empty file has nothing to lose by being taken for one.
            bool mayBeStream = !OperatingSystem.IsWindows() && new FileInfo(target).Length == 0;
            return new Destination(path, target) { IsStream = mayBeStream };
        }

        // Replacing the file that standard output or error goes to would erase a log, and lose all later messages.
        int? descriptor = status.IsRegularFile ? FindStandardDescriptor(status) : null;
        return new Destination(path, target)
        {
            IsStream = !status.IsRegularFile || descriptor is not null,
            Descriptor = descriptor,
            IsFileOfStandardOutput = descriptor == StandardOutput,
            Status = status,
        };
    }

    private static int? FindStandardDescriptor(FileStatus file)
    {
        if (file.IsSameFileAs(UnixFiles.StatusOf(StandardOutput)))
            return StandardOutput;
        return file.IsSameFileAs(UnixFiles.StatusOf(StandardError)) ? StandardError : null;
    }
}
