using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Formats.Excel;
using Parquet;
using Parquet.Schema;

namespace EpiLang.Runtime.Tables.Formats.ParquetFiles;

/// <summary>Walks a Parquet file. A column of a row group is unpacked only when one of its cells is needed.</summary>
internal sealed class ParquetCursor(
    string path,
    Stream stream,
    ParquetReader reader,
    Dictionary<string, ArrowType> arrowTypes
) : RowCursor
{
    /// <summary>A column of a row group is held whole, and a few bytes can declare any number of rows.</summary>
    private const long MaxRowsPerGroup = 20_000_000;

    private const int HeaderLine = 1;

    private readonly IReadOnlyList<Field> fields = reader.Schema.Fields;
    private readonly ParquetColumn?[] columns = new ParquetColumn?[reader.Schema.Fields.Count];
    private ParquetRowGroupReader? group;
    private int nextGroup;
    private int rowInGroup;
    private int line;

    public override int Line => line;

    public override int CellCount => fields.Count;

    public override ReadOnlySpan<char> this[int column] => CellAt(column).Text;

    /// <summary>The cursor owns the stream.</summary>
    public static RowCursor Open(string path, Stream stream)
    {
        try
        {
            ParquetFooter.Check(stream);
            var reader = ParquetReader.CreateAsync(new EndCheckedStream(stream)).GetAwaiter().GetResult();
            return new ParquetCursor(path, stream, reader, ArrowSchema.Read(reader.CustomMetadata));
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            stream.Dispose();
            throw Damaged(path);
        }
    }

    public override bool IsStoredNumber(int column) => CellAt(column).IsNumber;

    public override bool MoveNext()
    {
        if (line < HeaderLine)
        {
            line = HeaderLine;
            return true;
        }

        try
        {
            while (MoveToStoredRow())
            {
                if (HoldsAnything())
                    return true;
            }
            return false;
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            throw Damaged(path);
        }
    }

    public override void Dispose()
    {
        ReleaseColumns();
        stream.Dispose();
    }

    private bool MoveToStoredRow()
    {
        rowInGroup++;
        while (group is null || rowInGroup >= group.RowCount)
        {
            if (nextGroup == reader.RowGroupCount)
                return false;

            OpenNextGroup();
        }
        line++;
        return true;
    }

    private void OpenNextGroup()
    {
        ReleaseColumns();
        group = reader.OpenRowGroupReader(nextGroup);
        nextGroup++;
        rowInGroup = 0;

        long valueCount = group.RowGroup.Columns.Max(column => column.MetaData?.NumValues ?? 0);
        if (Math.Max(group.RowCount, valueCount) > MaxRowsPerGroup)
        {
            throw InputErrors.BadTable(
                new Place(path),
                $"this Parquet file has a row group past the limit of {Wording.Count(MaxRowsPerGroup)} rows",
                "write it again with smaller row groups, or as CSV"
            );
        }
    }

    private bool HoldsAnything()
    {
        for (int column = 0; column < columns.Length; column++)
        {
            if (!ColumnAt(column)[rowInGroup].IsEmpty)
                return true;
        }
        return false;
    }

    private SheetCell CellAt(int column)
    {
        if (column >= fields.Count)
            return SheetCell.Empty;
        if (line == HeaderLine)
            return SheetCell.OfText(fields[column].Name);

        try
        {
            return ColumnAt(column)[rowInGroup];
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            throw Damaged(path);
        }
    }

    private ParquetColumn ColumnAt(int column)
    {
        var field = fields[column];
        return columns[column] ??= ParquetColumn.Read(group!, field, arrowTypes.GetValueOrDefault(field.Name));
    }

    private void ReleaseColumns()
    {
        foreach (var column in columns)
            column?.Dispose();
        Array.Clear(columns);
    }

    /// <summary>Stands for whatever Parquet.Net throws, since damage shows as many kinds of exception.</summary>
    private static EpiLangException Damaged(string path) =>
        InputErrors.BadTable(
            new Place(path),
            "this Parquet file cannot be read; it may be damaged or unfinished, or use a rare feature",
            "download or write it again, or save the table as CSV"
        );
}
