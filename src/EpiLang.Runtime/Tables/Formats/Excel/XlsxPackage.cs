using System.IO.Compression;
using System.IO.Hashing;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>The zip archive of an .xlsx file, whose entries are called parts. It holds no open file.</summary>
internal sealed class XlsxPackage(string path, Func<Stream> open)
{
    /// <summary>A small compressed file can unpack to more than memory holds.</summary>
    private const long MaxPartMegabytes = 500;
    private const long BytesPerMegabyte = 1 << 20;
    private const int BlockSize = 1 << 16;

    private readonly HashSet<string> checkedParts = [];

    public string Path => path;

    public bool Has(string part)
    {
        using var archive = new ZipArchive(open());
        return Find(archive, part) is not null;
    }

    public XlsxPart Open(string part)
    {
        var archive = new ZipArchive(open());
        try
        {
            return new XlsxPart(archive, CheckedEntry(archive, part).Open());
        }
        catch
        {
            archive.Dispose();
            throw;
        }
    }

    /// <summary>Whether a part may hold an ASCII word. This is much faster than parsing the part to find out.</summary>
    public bool MayContain(string part, ReadOnlySpan<byte> word)
    {
        using var archive = new ZipArchive(open());
        using var stream = CheckedEntry(archive, part).Open();

        // Each block starts with the end of the one before, in case the word lies across the two.
        var block = new byte[word.Length + BlockSize];
        int length;
        do
        {
            length = stream.ReadAtLeast(block.AsSpan(word.Length), BlockSize, throwOnEndOfStream: false);
            bool isUtf16 = block.AsSpan(word.Length, length).Contains((byte)0);
            if (isUtf16 || block.AsSpan(0, word.Length + length).IndexOf(word) >= 0)
                return true;

            block.AsSpan(BlockSize).CopyTo(block);
        } while (length == BlockSize);
        return false;
    }

    /// <summary>The links from a part to others. The part "" is the package itself.</summary>
    public List<Link> LinksOf(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        string linksPart = $"{folder}_rels/{part[folder.Length..]}.rels";
        var links = new List<Link>();
        if (!Has(linksPart))
            return links;

        using var xml = Open(linksPart);
        while (xml.MoveTo("Relationship"))
        {
            string type = xml.Attribute("Type") ?? "";
            string kind = type[(type.LastIndexOf('/') + 1)..];
            links.Add(new Link(xml.Attribute("Id") ?? "", kind, Resolve(folder, xml.Attribute("Target") ?? "")));
        }
        return links;
    }

    private static string Resolve(string folder, string target)
    {
        string name = Uri.UnescapeDataString(target).Replace('\\', '/');
        string fromRoot = name.StartsWith('/') ? name : folder + name;
        var steps = new List<string>();
        foreach (string step in fromRoot.Split('/'))
        {
            if (step == ".." && steps.Count > 0)
                steps.RemoveAt(steps.Count - 1);
            else if (step is not ("" or "."))
                steps.Add(step);
        }
        return string.Join('/', steps);
    }

    /// <summary>The names of parts ignore letter case, and some programs write them with backslashes.</summary>
    private static ZipArchiveEntry? Find(ZipArchive archive, string part) =>
        archive.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').TrimStart('/').Equals(part, StringComparison.OrdinalIgnoreCase)
        );

    private ZipArchiveEntry CheckedEntry(ZipArchive archive, string part)
    {
        var entry = Find(archive, part) ?? throw WorkbookErrors.Damaged(path);
        if (entry.Length > MaxPartMegabytes * BytesPerMegabyte)
            throw WorkbookErrors.TooLarge(path, $"{MaxPartMegabytes} MB for a sheet when unpacked");
        if (!checkedParts.Contains(part) && !HasRightChecksum(entry))
            throw WorkbookErrors.Damaged(path);

        checkedParts.Add(part);
        return entry;
    }

    /// <summary>ZipArchive does not test checksums, and a damaged byte can unpack to another digit.</summary>
    private static bool HasRightChecksum(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var checksum = new Crc32();
        checksum.Append(stream);
        return checksum.GetCurrentHashAsUInt32() == entry.Crc32;
    }

    /// <param name="Id">How the linking part refers to the link.</param>
    /// <param name="Kind">The last word of the link's type, which Strict Open XML spells as other files do.</param>
    /// <param name="Part">The name of the part that is linked to.</param>
    public sealed record Link(string Id, string Kind, string Part);
}
