using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Reads the cells of one column as numbers, with the decimal mark that the column or its file proves.
/// </summary>
/// <param name="file">The table.</param>
/// <param name="rows">The rows whose cells may prove the decimal mark.</param>
/// <param name="column">The position of the column.</param>
/// <param name="name">What messages call the column.</param>
internal sealed class NumberColumn(TableFile file, IEnumerable<TableRow> rows, int column, string name)
{
    /// <summary>Enough digits to show both readings of an ambiguous number in full.</summary>
    private const int AmbiguousNumberDigits = 15;

    /// <summary>A number that a workbook stores as such says nothing of how its cells of text were typed.</summary>
    private readonly Lazy<char?> decimalMark = new(() =>
        NumberCells.InferDecimalMark(rows.Where(row => !row.IsStoredNumber(column)).Select(row => row[column]))
    );

    /// <summary>The marks that, if they were decimal ones, would make some cell a fraction.</summary>
    private readonly Lazy<string> fractionMarks = new(() =>
        string.Concat(".,".Where(mark => rows.Any(row => NumberCells.Parse(row[column], mark) % 1 > 0)))
    );

    public int Column => column;

    /// <summary>Whether the column holds whole numbers, so that "1,200" cannot be 1.2.</summary>
    public bool HoldsCounts { get; init; }

    /// <summary>The number in a row, or NaN if it is missing. Anything else is an error.</summary>
    public double Read(TableRow row)
    {
        if (TableRow.IsMissing(row[column]))
            return double.NaN;
        return TryRead(row[column], row.IsStoredNumber(column)) ?? throw Unreadable(row);
    }

    public double[] ReadAll() => [.. rows.Select(Read)];

    /// <summary>The number in a cell, or null if it holds none or could be either of two.</summary>
    public double? TryRead(string cell, bool isStoredNumber)
    {
        double? withPoint = NumberCells.Parse(cell, '.');
        if (isStoredNumber)
            return withPoint;

        double? withComma = NumberCells.Parse(cell, ',');
        if (withPoint is null || withComma is null || withPoint == withComma)
            return withPoint ?? withComma;

        return ChooseDecimalMark(cell) switch
        {
            '.' => withPoint,
            ',' => withComma,
            _ => null,
        };
    }

    /// <summary>Says why <see cref="TryRead"/> gave no number for a row.</summary>
    public EpiLangException Unreadable(TableRow row)
    {
        string cell = row[column];
        if (NumberCells.Parse(cell, '.') is not { } withPoint || NumberCells.Parse(cell, ',') is not { } withComma)
        {
            return file.Error(
                row.Line,
                $"{TableFile.Quote(cell)} in column {name} is not a number",
                "correct it, or leave the cell empty if the value is missing"
            );
        }

        string oneReading = Wording.Number(withPoint, AmbiguousNumberDigits);
        string otherReading = Wording.Number(withComma, AmbiguousNumberDigits);
        return file.Error(
            row.Line,
            $"'{cell}' in column {name} could be {oneReading} or {otherReading}",
            "save the numbers without marks between the thousands, or give one of them a fourth decimal"
        );
    }

    /// <summary>
    /// Settles a cell such as 1.234, which is a thousand times more in Germany than in Ireland. The other cells of its
    /// column decide, or else those of the whole file. Returns null if nothing settles it.
    /// </summary>
    private char? ChooseDecimalMark(string cell)
    {
        char? provenMark = decimalMark.Value ?? file.DecimalMark;
        if (provenMark is not null)
            return provenMark;

        // A point is taken to be the decimal mark, except in files with semicolons, which come from either country.
        if (cell.Contains('.') && file.Layout != CellLayout.SemicolonSeparated)
            return '.';

        // Among counts, a mark that would leave a fraction stands between the thousands.
        char mark = cell.Contains('.') ? '.' : ',';
        char otherMark = mark == '.' ? ',' : '.';
        return HoldsCounts && fractionMarks.Value.Contains(mark) ? otherMark : null;
    }
}
