using System.Globalization;
using System.Text.Json;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>
/// Reads back the rows of a part that <see cref="TextSink"/> wrote. The file is our own and its hash has been checked,
/// so this can be much simpler than a reader of users' tables: a row is a line, and only a scenario's name is quoted.
/// </summary>
internal sealed class TextPartReader
{
    /// <summary>Rows are passed on in blocks of about this size, so that a part need not fit in memory.</summary>
    private const int CellsPerBlock = 1 << 16;

    private const string JsonFooter = "]";

    private readonly Schema schema;
    private readonly bool isJson;
    private readonly char separator;

    /// <summary>The labels of the schema, spelled as <see cref="SplitLine"/> returns them.</summary>
    private readonly List<string> labelCells;

    public TextPartReader(Schema schema, TableFormat format)
    {
        this.schema = schema;
        isJson = format == TableFormat.Json;
        separator = format == TableFormat.Tsv ? '\t' : ',';
        labelCells = [.. schema.Labels.Select(label => isJson ? label : TextLayout.DelimitedCell(label, separator))];
    }

    public void Read(Stream part, Action<RowBlock> writeBlock)
    {
        var block = new RowBlock(schema.Width);
        using var reader = new StreamReader(part);

        // The first line is the header, or in JSON the opening bracket.
        reader.ReadLine();
        while (reader.ReadLine() is { } line && line != JsonFooter)
        {
            ParseRow(SplitLine(line), block.Append());
            if ((long)block.Count * schema.Width >= CellsPerBlock)
            {
                writeBlock(block);
                block.Resize(0);
            }
        }
        writeBlock(block);
    }

    private string[] SplitLine(string line)
    {
        string[] pieces = isJson ? JsonValues(line) : line.Split(separator);
        if (pieces.Length <= schema.Width)
            return pieces;

        // Extra pieces mean that the scenario's name, which is the first cell, contains the separator.
        int piecesOfName = pieces.Length - schema.Width + 1;
        string name = string.Join(separator, pieces[..piecesOfName]);
        return [name, .. pieces[piecesOfName..]];
    }

    private static string[] JsonValues(string line)
    {
        using var row = JsonDocument.Parse(line.TrimEnd(','));
        return [.. row.RootElement.EnumerateObject().Select(property => property.Value.ToString())];
    }

    private void ParseRow(string[] cells, Span<double> row)
    {
        for (int column = 0; column < row.Length; column++)
        {
            row[column] = schema.Columns[column].Kind switch
            {
                ColumnKind.Label => FindLabel(cells[column]),
                ColumnKind.Date => row[column - 1], // A date repeats the time before it.
                _ => ParseNumber(cells[column]),
            };
        }
    }

    /// <summary>A part of version 0.1.0 may spell a name with fewer quotes, or without its escape.</summary>
    private int FindLabel(string cell)
    {
        int position = labelCells.IndexOf(cell);
        if (position >= 0)
            return position;

        return schema.Labels.ToList().FindIndex(label => label == cell || FormulaEscape.Add(label) == cell);
    }

    private static double ParseNumber(string cell) =>
        cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
}
