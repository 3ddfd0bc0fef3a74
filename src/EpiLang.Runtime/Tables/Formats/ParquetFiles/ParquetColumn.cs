using System.Numerics;
using System.Text;
using EpiLang.Runtime.Tables.Formats.Excel;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>One column of one row group of a Parquet file. A value becomes text only when it is asked for.</summary>
/// <param name="data">The values that are not null, side by side.</param>
/// <param name="positions">Where each row's value is among them. It is null if no row can be null.</param>
/// <param name="cellAt">Gives the value at a position.</param>
internal sealed class ParquetColumn(RawColumnData? data, int[]? positions, Func<int, SheetCell> cellAt) : IDisposable
{
    private const int NoValue = -1;

    // These stand in every cell of a column, so that it is refused if it is used, and harmless if it is not.
    private static readonly SheetCell Nested = new("#NESTED-PARQUET-COLUMN");
    private static readonly SheetCell Duration = new("#PARQUET-DURATION");
    private static readonly SheetCell UnknownType = new("#UNSUPPORTED-PARQUET-TYPE");
    private static readonly SheetCell UnknownZone = new("#UNKNOWN-TIME-ZONE");

    public SheetCell this[int row] => positions?[row] == NoValue ? SheetCell.Empty : cellAt(positions?[row] ?? row);

    public static ParquetColumn Read(ParquetRowGroupReader group, Field field, ArrowType arrowType)
    {
        if (field is not DataField { IsArray: false } flat)
            return new ParquetColumn(data: null, positions: null, _ => Nested);
        if (group.GetMetadata(flat)?.MetaData?.NumValues != group.RowCount)
            throw new InvalidDataException("A column does not have one value for each row.");

        var data = group.ReadRawColumnDataBaseAsync(flat).AsTask().GetAwaiter().GetResult();
        int[]? positions = flat.MaxDefinitionLevel > 0 ? Positions(data.DefinitionLevels[..(int)group.RowCount]) : null;
        return new ParquetColumn(data, positions, CellReader(data, flat, arrowType));
    }

    public void Dispose() => data?.Dispose();

    /// <summary>In a flat column, the definition level is 0 for a null and 1 for a value.</summary>
    private static int[] Positions(ReadOnlySpan<int> definitionLevels)
    {
        var positions = new int[definitionLevels.Length];
        int count = 0;
        for (int row = 0; row < positions.Length; row++)
            positions[row] = definitionLevels[row] == 0 ? NoValue : count++;
        return positions;
    }

    private static Func<int, SheetCell> CellReader(RawColumnData data, DataField field, ArrowType arrowType) =>
        data switch
        {
            // A duration is stored as a count of units as small as nanoseconds, which must not pass for days.
            _ when arrowType.IsDuration => _ => Duration,
            _ when field is TimeDataField => _ => UnknownType,
            RawColumnData<double> numbers => i => FloatCell(numbers.Values[i]),
            RawColumnData<float> numbers => i => FloatCell(numbers.Values[i]),
            RawColumnData<decimal> numbers => i => SheetCell.OfNumber(WithoutTrailingZeros(numbers.Values[i])),
            RawColumnData<long> numbers => NumberReader(numbers),
            RawColumnData<int> numbers => NumberReader(numbers),
            RawColumnData<short> numbers => NumberReader(numbers),
            RawColumnData<sbyte> numbers => NumberReader(numbers),
            RawColumnData<ulong> numbers => NumberReader(numbers),
            RawColumnData<uint> numbers => NumberReader(numbers),
            RawColumnData<ushort> numbers => NumberReader(numbers),
            RawColumnData<byte> numbers => NumberReader(numbers),
            RawColumnData<bool> truths => i => SheetCell.OfBoolean(truths.Values[i]),
            RawColumnData<DateTime> dates => DateReader(dates, arrowType.TimeZone),
            RawColumnData<ReadOnlyMemory<char>> texts => i => SheetCell.OfText(texts.Values[i].ToString()),
            RawColumnData<ReadOnlyMemory<byte>> texts when field.SchemaElement?.LogicalType is null => i =>
                SheetCell.OfText(Encoding.UTF8.GetString(texts.Values[i].Span)),
            _ => _ => UnknownType,
        };

    private static Func<int, SheetCell> NumberReader<T>(RawColumnData<T> numbers)
        where T : struct, IFormattable => i => SheetCell.OfNumber(numbers.Values[i]);

    /// <summary>NaN is how pandas marks a missing number.</summary>
    private static SheetCell FloatCell<T>(T number)
        where T : IFloatingPointIeee754<T> => T.IsNaN(number) ? SheetCell.Empty : SheetCell.OfNumber(number);

    /// <summary>A week stored as 12.00 must be spelled "12". Division keeps no more digits than it needs.</summary>
    private static decimal WithoutTrailingZeros(decimal number) => number / 1.0000000000000000000000000000m;

    /// <summary>A time with a zone is stored in UTC, where a local midnight may fall on the day before.</summary>
    private static Func<int, SheetCell> DateReader(RawColumnData<DateTime> dates, string? timeZone)
    {
        if (string.IsNullOrEmpty(timeZone))
            return i => SheetCell.OfDate(dates.Values[i]);
        if (ArrowSchema.FindZone(timeZone) is not { } zone)
            return _ => UnknownZone;

        return i =>
        {
            var utc = DateTime.SpecifyKind(dates.Values[i], DateTimeKind.Utc);
            return SheetCell.OfDate(TimeZoneInfo.ConvertTimeFromUtc(utc, zone));
        };
    }
}
