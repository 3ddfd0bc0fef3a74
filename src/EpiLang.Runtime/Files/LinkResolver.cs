using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Files;

/// <summary>
/// Follows the symbolic links in every part of a path, as the system does when it opens a file.
/// <see cref="File.ResolveLinkTarget"/> follows only the last part, and takes ".." to undo a linked folder.
/// </summary>
internal sealed class LinkResolver(string givenPath)
{
    /// <summary>Linux gives up after as many.</summary>
    private const int MaxLinks = 40;

    private int linksFollowed;

    /// <summary>The full path without links. The file at its end need not exist.</summary>
    public static string Resolve(string path) => new LinkResolver(path).Follow(Anchor(path));

    /// <summary>The path as seen from the current folder, so that it keeps its meaning if that changes.</summary>
    public static string Anchor(string path)
    {
        if (Path.IsPathFullyQualified(path))
            return path;

        // Windows removes ".." before it looks at links, and has a current folder for each drive.
        bool isWindowsPath = OperatingSystem.IsWindows() && !string.IsNullOrWhiteSpace(path);
        return isWindowsPath ? Path.GetFullPath(path) : Path.Join(Environment.CurrentDirectory, path);
    }

    /// <summary>Whether the entries of a folder stand for the open files of a process.</summary>
    public static bool IsDescriptorFolder(string? folder) =>
        folder?.Split('/') is ["", "dev", "fd"] or ["", "proc", _, .., "fd"];

    private string Follow(string path)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;

        string folder = FollowFolder(parent);
        string entry = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));

        // A descriptor looks like a link, but its target may be no path at all, as in "pipe:[123]".
        if (IsDescriptorFolder(folder) || new FileInfo(entry).LinkTarget is not { } target)
            return entry;

        linksFollowed++;
        if (linksFollowed > MaxLinks)
            throw InputErrors.CannotWrite(givenPath, "its links lead in a circle", "mend them, or choose another name");
        return Follow(Path.Combine(folder, target));
    }

    /// <summary>A volume that Windows has mounted on a folder is a link whose target is not a path. It stays.</summary>
    private string FollowFolder(string folder)
    {
        string followed = Follow(folder);
        return OperatingSystem.IsWindows() && !Directory.Exists(followed) ? folder : followed;
    }
}
