using System.Runtime.InteropServices;
using System.Text;

namespace EpiLang.Runtime.Files;

/// <summary>What Linux and macOS know of a file, and .NET does not pass on.</summary>
/// <param name="Mode">The file's type and permissions, as in st_mode.</param>
/// <param name="Device">The file system that holds it.</param>
/// <param name="Inode">Its number in that file system.</param>
/// <param name="NameCount">The number of its hard links.</param>
/// <param name="Owner">The user that it belongs to.</param>
/// <param name="Group">The group that it belongs to.</param>
internal sealed record FileStatus(int Mode, long Device, long Inode, int NameCount, int Owner, int Group)
{
    private const int TypeMask = 0xF000;
    private const int RegularType = 0x8000;

    public bool IsRegularFile => (Mode & TypeMask) == RegularType;

    public bool IsSameFileAs(FileStatus? other) => other is not null && Device == other.Device && Inode == other.Inode;
}

/// <summary>
/// Asks the C library about files. Linux has statx, whose record is the same on every processor, and macOS has stat.
/// On any other system the status is null, as it is for a missing file.
/// </summary>
internal static class UnixFiles
{
    /// <summary>The size of struct statx. The struct stat of macOS is smaller.</summary>
    private const int RecordBytes = 256;

    // These are AT_FDCWD, AT_EMPTY_PATH and STATX_BASIC_STATS of Linux.
    private const int CurrentFolder = -100;
    private const int EmptyPath = 0x1000;
    private const int BasicFields = 0x7FF;

    // These are F_GETFD and FD_CLOEXEC.
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;

    private static bool IsIntel => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <summary>The status of the file that the path leads to, through any symbolic links.</summary>
    public static FileStatus? StatusOf(string path)
    {
        byte[] name = Encoding.UTF8.GetBytes(path + '\0');
        if (OperatingSystem.IsLinux())
            return StatusOnLinux(CurrentFolder, name, flags: 0);
        if (!OperatingSystem.IsMacOS())
            return null;

        var record = new byte[RecordBytes];
        int result = IsIntel ? StatOnIntel(name, record) : Stat(name, record);
        return result == 0 ? ReadMacRecord(record) : null;
    }

    public static FileStatus? StatusOf(int descriptor)
    {
        if (OperatingSystem.IsLinux())
            return StatusOnLinux(descriptor, name: [0], EmptyPath);
        if (!OperatingSystem.IsMacOS())
            return null;

        var record = new byte[RecordBytes];
        int result = IsIntel ? FstatOnIntel(descriptor, record) : Fstat(descriptor, record);
        return result == 0 ? ReadMacRecord(record) : null;
    }

    /// <summary>
    /// Whether the descriptor came from the program that started this one. Those that .NET opens for itself are marked
    /// to close when another program starts, so an inherited one cannot have that mark.
    /// </summary>
    public static bool IsInherited(int descriptor)
    {
        int flags = Fcntl(descriptor, GetDescriptorFlags);
        return flags >= 0 && (flags & CloseOnExec) == 0;
    }

    private static FileStatus? StatusOnLinux(int descriptor, byte[] name, int flags)
    {
        var record = new byte[RecordBytes];
        try
        {
            return Statx(descriptor, name, flags, BasicFields, record) == 0 ? ReadLinuxRecord(record) : null;
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library has no statx.
            return null;
        }
    }

    /// <summary>The offsets are those of struct statx, in linux/stat.h.</summary>
    private static FileStatus ReadLinuxRecord(byte[] record) =>
        new(
            Mode: BitConverter.ToUInt16(record, 28),
            Device: BitConverter.ToInt64(record, 136),
            Inode: BitConverter.ToInt64(record, 32),
            NameCount: BitConverter.ToInt32(record, 16),
            Owner: BitConverter.ToInt32(record, 20),
            Group: BitConverter.ToInt32(record, 24)
        );

    /// <summary>The offsets are those of struct stat with 64-bit inodes, in sys/stat.h.</summary>
    private static FileStatus ReadMacRecord(byte[] record) =>
        new(
            Mode: BitConverter.ToUInt16(record, 4),
            Device: BitConverter.ToInt32(record, 0),
            Inode: BitConverter.ToInt64(record, 8),
            NameCount: BitConverter.ToUInt16(record, 6),
            Owner: BitConverter.ToInt32(record, 16),
            Group: BitConverter.ToInt32(record, 20)
        );

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int descriptor, byte[] name, int flags, int fields, [Out] byte[] record);

    [DllImport("libc", EntryPoint = "stat")]
    private static extern int Stat(byte[] name, [Out] byte[] record);

    [DllImport("libc", EntryPoint = "fstat")]
    private static extern int Fstat(int descriptor, [Out] byte[] record);

    // On an Intel Mac the plain names belong to an older record, with 32-bit inodes.
    [DllImport("libc", EntryPoint = "stat$INODE64")]
    private static extern int StatOnIntel(byte[] name, [Out] byte[] record);

    [DllImport("libc", EntryPoint = "fstat$INODE64")]
    private static extern int FstatOnIntel(int descriptor, [Out] byte[] record);

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Fcntl(int descriptor, int command);
}
