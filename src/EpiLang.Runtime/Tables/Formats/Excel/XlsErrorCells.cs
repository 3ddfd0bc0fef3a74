using System.Buffers.Binary;
using OpenMcdf;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>
/// Finds the cells of an .xls sheet that hold errors such as #REF!, which ExcelDataReader gives as empty. The file is a
/// series of records, each a type, a length and a body, as Microsoft's [MS-XLS] lays out.
/// </summary>
internal static class XlsErrorCells
{
    private const int FormulaRecord = 0x0006;
    private const int EndRecord = 0x000A;
    private const int EncryptionRecord = 0x002F;
    private const int SheetRecord = 0x0085;
    private const int BooleanOrErrorRecord = 0x0205;
    private const int BeginRecord = 0x0809;

    /// <summary>A cell's body starts with its row, its column and its style.</summary>
    private const int ValueOffset = 3 * sizeof(ushort);

    /// <summary>The errors of the worksheet at a position among the worksheets, by their lines.</summary>
    public static ILookup<int, ErrorCell> Read(Stream file, int position)
    {
        using var storage = RootStorage.Open(file, StorageModeFlags.LeaveOpen);
        using var content = storage.OpenStream(storage.ContainsEntry("Workbook") ? "Workbook" : "Book");
        using var reader = new BinaryReader(new BufferedStream(content));
        var errors = new List<ErrorCell>();
        if (FindSheet(reader, position) is { } start)
        {
            reader.BaseStream.Position = start;
            errors.AddRange(ReadSection(reader).Select(ErrorIn).OfType<ErrorCell>());
        }
        return errors.ToLookup(error => error.Line);
    }

    /// <summary>Where a sheet starts, or null if the records are encrypted, as in a protected workbook.</summary>
    private static int? FindSheet(BinaryReader reader, int position)
    {
        var starts = new List<int>();
        foreach (var record in ReadSection(reader))
        {
            if (record.Type == EncryptionRecord)
                return null;

            // The sixth byte is the kind of sheet, which is 0 for a worksheet.
            if (record is { Type: SheetRecord, Body: [_, _, _, _, _, 0, ..] })
                starts.Add(BinaryPrimitives.ReadInt32LittleEndian(record.Body));
        }
        return starts[position];
    }

    /// <summary>The records from a beginning to its end, without those of the charts within.</summary>
    private static IEnumerable<Record> ReadSection(BinaryReader reader)
    {
        int depth = 0;
        do
        {
            int type = reader.ReadUInt16();
            byte[] body = reader.ReadBytes(reader.ReadUInt16());
            if (type == BeginRecord)
                depth++;
            else if (type == EndRecord)
                depth--;
            else if (depth == 1)
                yield return new Record(type, body);
        } while (depth > 0 && reader.BaseStream.Position < reader.BaseStream.Length);
    }

    private static ErrorCell? ErrorIn(Record record)
    {
        // An error is marked by a 1 after a constant's value, and by a 2 and two bytes of 255 around a formula's.
        byte? code = record.Type switch
        {
            BooleanOrErrorRecord when record.Body[ValueOffset..] is [var value, 1, ..] => value,
            FormulaRecord when record.Body[ValueOffset..] is [2, _, var value, _, _, _, 255, 255, ..] => value,
            _ => null,
        };
        if (code is null)
            return null;

        int row = BinaryPrimitives.ReadUInt16LittleEndian(record.Body);
        int column = BinaryPrimitives.ReadUInt16LittleEndian(record.Body.AsSpan(sizeof(ushort)));
        return new ErrorCell(Line: row + 1, column, TextOf(code.Value));
    }

    private static string TextOf(byte code) =>
        code switch
        {
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x0F => "#VALUE!",
            0x17 => "#REF!",
            0x1D => "#NAME?",
            0x24 => "#NUM!",
            0x2A => "#N/A",
            _ => "#ERROR",
        };

    public sealed record ErrorCell(int Line, int Column, string Text);

    private readonly record struct Record(int Type, byte[] Body);
}
