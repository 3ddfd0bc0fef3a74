using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>
/// Tries the metadata at the end of a Parquet file before Parquet.Net opens it. That library parses its own copy of
/// them, and never returns if damage leads it past their end. Only its own parser, which is internal, goes astray in
/// just the same way, so that is run here on a stream that stops it.
/// </summary>
internal static class ParquetFooter
{
    private const string ThriftReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    /// <summary>The metadata are followed by their length and by "PAR1".</summary>
    private const int TrailerLength = 8;

    /// <summary>Throws if the metadata cannot be parsed.</summary>
    public static void Check(Stream file)
    {
        using var reader = new BinaryReader(file, System.Text.Encoding.UTF8, leaveOpen: true);
        file.Seek(-TrailerLength, SeekOrigin.End);
        int length = reader.ReadInt32();
        file.Seek(-TrailerLength - (long)length, SeekOrigin.End);

        using var footer = new EndCheckedStream(new MemoryStream(reader.ReadBytes(length)));
        ReadMetadata(declaringType: null, CreateThriftReader(footer));
        file.Position = 0;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReader)]
    private static extern object CreateThriftReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadMetadata(
        FileMetaData? declaringType,
        [UnsafeAccessorType(ThriftReader)] object thriftReader
    );
}
