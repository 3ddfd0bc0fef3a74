namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>
/// A stream to read, in which asking for a byte past the end is an error. Parquet.Net does not look for the end while
/// it reads metadata, so a damaged file would keep it reading for ever.
/// </summary>
internal sealed class EndCheckedStream(Stream inner) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    public override int ReadByte()
    {
        int value = inner.ReadByte();
        if (value < 0)
            throw new EndOfStreamException();

        return value;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer) =>
        buffer.IsEmpty ? 0 : inner.ReadAtLeast(buffer, minimumBytes: 1, throwOnEndOfStream: true);

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
