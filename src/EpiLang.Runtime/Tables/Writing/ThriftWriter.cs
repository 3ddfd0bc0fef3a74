using System.Buffers;
using System.Text;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes one structure in Thrift's compact protocol, in which Parquet describes its pages and its file. A field is
/// known by its number, and the fields of a structure must be written in rising order, at most 15 apart.
/// </summary>
internal sealed class ThriftWriter(ArrayBufferWriter<byte> output)
{
    /// <summary>A shorter list has its length in the same byte as its type.</summary>
    private const int MinLongList = 15;

    private readonly Stack<int> enclosingFields = new();
    private int previousField;

    private enum WireType
    {
        Stop = 0,
        True = 1,
        Byte = 3,
        Int32 = 5,
        Int64 = 6,
        Binary = 8,
        List = 9,
        Struct = 12,
    }

    /// <summary>Seven bits a byte, the lowest first. The top bit of a byte says that another follows.</summary>
    public static void WriteVarint(ArrayBufferWriter<byte> output, ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            output.Write([(byte)(value | 0x80)]);
        output.Write([(byte)value]);
    }

    public void WriteTrue(int field) => BeginField(field, WireType.True);

    public void WriteByte(int field, byte value)
    {
        BeginField(field, WireType.Byte);
        output.Write([value]);
    }

    public void WriteInt32(int field, int value)
    {
        BeginField(field, WireType.Int32);
        PutInteger(value);
    }

    public void WriteInt64(int field, long value)
    {
        BeginField(field, WireType.Int64);
        PutInteger(value);
    }

    public void WriteBytes(int field, ReadOnlySpan<byte> bytes)
    {
        BeginField(field, WireType.Binary);
        PutBytes(bytes);
    }

    public void WriteText(int field, string text) => WriteBytes(field, Encoding.UTF8.GetBytes(text));

    public void WriteInt32List(int field, ReadOnlySpan<int> values)
    {
        BeginList(field, WireType.Int32, values.Length);
        foreach (int value in values)
            PutInteger(value);
    }

    public void WriteTextList(int field, ReadOnlySpan<string> texts)
    {
        BeginList(field, WireType.Binary, texts.Length);
        foreach (string text in texts)
            PutBytes(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>Each item then starts with <see cref="BeginItem"/>, and ends with <see cref="EndStruct"/>.</summary>
    public void BeginStructList(int field, int count) => BeginList(field, WireType.Struct, count);

    public void BeginItem()
    {
        enclosingFields.Push(previousField);
        previousField = 0;
    }

    public void BeginStruct(int field)
    {
        BeginField(field, WireType.Struct);
        BeginItem();
    }

    /// <summary>Ends the structure that was begun last, or else the outermost one.</summary>
    public void EndStruct()
    {
        output.Write([(byte)WireType.Stop]);
        enclosingFields.TryPop(out previousField);
    }

    public void WriteEmptyStruct(int field)
    {
        BeginStruct(field);
        EndStruct();
    }

    private void BeginField(int field, WireType type)
    {
        PutWithType(field - previousField, type);
        previousField = field;
    }

    private void BeginList(int field, WireType itemType, int count)
    {
        BeginField(field, WireType.List);
        PutWithType(Math.Min(count, MinLongList), itemType);
        if (count >= MinLongList)
            WriteVarint(output, (ulong)count);
    }

    private void PutWithType(int smallNumber, WireType type) => output.Write([(byte)((smallNumber << 4) | (int)type)]);

    /// <summary>The sign goes in the lowest bit, which Thrift calls zigzag.</summary>
    private void PutInteger(long value) => WriteVarint(output, (ulong)((value << 1) ^ (value >> 63)));

    private void PutBytes(ReadOnlySpan<byte> bytes)
    {
        WriteVarint(output, (ulong)bytes.Length);
        output.Write(bytes);
    }
}
