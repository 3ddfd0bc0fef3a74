using System.Buffers.Binary;
using System.IO.Compression;
using System.Security.Cryptography;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Formats;

/// <summary>The bytes of a user's table, unpacked if they are in gzip, to be read as often as needed.</summary>
internal sealed class InputFile
{
    /// <summary>Files are streamed, so this bounds the time that reading takes rather than the memory.</summary>
    public const int MaxMegabytes = 4000;

    /// <summary>
    /// The limit for what cannot be read twice or out of order, such as a pipe, and so is held whole.
    /// </summary>
    public const int MaxMegabytesInMemory = 500;

    /// <summary>Enough to recognise a format and an encoding by.</summary>
    private const int FirstBytesCount = 1024;

    /// <summary>The content of a pipe. It is null for an ordinary file.</summary>
    private readonly byte[]? content;

    private InputFile(string path, byte[]? content, bool isPacked)
    {
        Path = path;
        this.content = content;
        IsPacked = isPacked;
    }

    public string Path { get; }

    public bool IsPacked { get; }

    private static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    public static InputFile Open(string path)
    {
        using var stream = TextFile.OpenRead(path);
        if (stream.CanSeek && stream.Length > MaxMegabytes * TextFile.BytesPerMegabyte)
            throw TextFile.TooLarge(path, MaxMegabytes);

        byte[]? content = stream.CanSeek ? null : TextFile.ReadBytes(stream, path, MaxMegabytesInMemory);
        var asStored = new InputFile(path, content, isPacked: false);
        bool isPacked = asStored.FirstBytes().StartsWith(GzipSignature);
        return new InputFile(path, content, isPacked);
    }

    /// <summary>The SHA-256 of the file's bytes.</summary>
    public string ComputeHash()
    {
        using var stream = OpenAsStored();
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public ReadOnlySpan<byte> FirstBytes()
    {
        using var stream = OpenStream();
        var bytes = new byte[FirstBytesCount];
        return bytes.AsSpan(0, Read(stream, bytes));
    }

    /// <summary>A stream to be read from start to end, by <see cref="Read"/>.</summary>
    public Stream OpenStream() =>
        IsPacked ? new GZipStream(OpenAsStored(), CompressionMode.Decompress) : OpenAsStored();

    /// <summary>Fills the buffer as far as the stream goes, and turns a failure into a diagnostic.</summary>
    public int Read(Stream stream, Span<byte> buffer)
    {
        try
        {
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw DamagedGzip();
        }
        catch (IOException error)
        {
            throw TextFile.Unreadable(Path, error);
        }
    }

    /// <summary>The same content in a form that can be read out of order, as workbooks and Parquet need.</summary>
    public InputFile Unpacked()
    {
        if (!IsPacked)
            return this;

        try
        {
            using var stream = OpenStream();
            return new InputFile(Path, TextFile.ReadBytes(stream, Path, MaxMegabytesInMemory), isPacked: false);
        }
        catch (InvalidDataException)
        {
            throw DamagedGzip();
        }
    }

    /// <summary>
    /// Refuses a gzip file whose download was cut short, which <see cref="GZipStream"/> takes for a shorter text. A
    /// whole one ends with the size of its text, or of the last part if several files were joined (RFC 1952).
    /// </summary>
    public void CheckIsWhole(long unpackedSize, bool endsWithLineBreak)
    {
        if (!IsPacked)
            return;

        using var stream = OpenAsStored();
        var trailer = new byte[sizeof(uint)];
        stream.Position = Math.Max(0, stream.Length - trailer.Length);
        Read(stream, trailer);

        uint statedSize = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        bool mayBeJoined = statedSize < unpackedSize && endsWithLineBreak;
        if (statedSize != unpackedSize && !mayBeJoined)
            throw DamagedGzip();
    }

    private Stream OpenAsStored() => content is null ? TextFile.OpenRead(Path) : new MemoryStream(content);

    private EpiLangException DamagedGzip() =>
        InputErrors.CannotRead(Path, "it is packed with gzip, and is damaged or cut short", "download it again");
}
