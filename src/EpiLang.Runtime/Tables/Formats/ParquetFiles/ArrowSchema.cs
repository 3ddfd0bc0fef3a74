using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>What Arrow knows of a column that Parquet's own types do not say.</summary>
internal readonly record struct ArrowType(string? TimeZone, bool IsDuration);

/// <summary>
/// Reads the Arrow schema that pandas and R keep among a Parquet file's metadata. It is a FlatBuffer, laid out by
/// Arrow's Message.fbs and Schema.fbs.
/// </summary>
internal static class ArrowSchema
{
    // The positions of the members in their tables.
    private const int MessageHeader = 2;
    private const int SchemaFields = 1;
    private const int FieldName = 0;
    private const int FieldTypeTag = 2;
    private const int FieldType = 3;
    private const int TimestampZone = 1;

    private const byte TimestampTag = 10;
    private const byte DurationTag = 18;

    /// <summary>Comes before the length of a message, except in the oldest files.</summary>
    private const int ContinuationMark = -1;

    /// <summary>The types of the columns by their names. There are none if Arrow did not write the file.</summary>
    public static Dictionary<string, ArrowType> Read(Dictionary<string, string> metadata)
    {
        var types = new Dictionary<string, ArrowType>();
        if (!metadata.TryGetValue("ARROW:schema", out string? encoded))
            return types;

        byte[] bytes = Convert.FromBase64String(encoded);
        var start = new Position(bytes, 0);
        var message = start.Skip(start.Integer == ContinuationMark ? 2 * sizeof(int) : sizeof(int)).Follow();
        if (message.Member(MessageHeader)?.Follow().Member(SchemaFields)?.Follow() is not { } fields)
            return types;

        for (int i = 0; i < fields.Integer; i++)
        {
            var field = fields.Skip((i + 1) * sizeof(int)).Follow();
            if (field.Member(FieldName)?.Follow().Text is { } name)
                types[name] = TypeOf(field);
        }
        return types;
    }

    /// <summary>The zone of a name such as "Europe/Berlin" or "+05:30", or null if this computer lacks it.</summary>
    public static TimeZoneInfo? FindZone(string name)
    {
        bool isOffset = name is ['+' or '-', ..];
        if (isOffset && TimeSpan.TryParse(name.TrimStart('+'), CultureInfo.InvariantCulture, out var offset))
            return TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
    }

    private static ArrowType TypeOf(Position field)
    {
        byte? tag = field.Member(FieldTypeTag)?.Byte;
        var zone = tag == TimestampTag ? field.Member(FieldType)?.Follow().Member(TimestampZone) : null;
        return new ArrowType(zone?.Follow().Text, IsDuration: tag == DurationTag);
    }

    /// <summary>A place in a FlatBuffer.</summary>
    private readonly record struct Position(byte[] Bytes, int Offset)
    {
        public byte Byte => Bytes[Offset];

        public int Integer => BinaryPrimitives.ReadInt32LittleEndian(Bytes.AsSpan(Offset));

        public string Text => Encoding.UTF8.GetString(Bytes, Offset + sizeof(int), Integer);

        private int Short => BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan(Offset));

        public Position Skip(int length) => new(Bytes, Offset + length);

        public Position Follow() => Skip(Integer);

        /// <summary>A member of the table that starts here, or null if it is left out.</summary>
        public Position? Member(int index)
        {
            // A table points back to a list of its own length, the table's length, and each member's offset.
            var offsets = Skip(-Integer);
            int entry = (index + 2) * sizeof(ushort);
            int offset = entry < offsets.Short ? offsets.Skip(entry).Short : 0;
            return offset == 0 ? null : Skip(offset);
        }
    }
}
