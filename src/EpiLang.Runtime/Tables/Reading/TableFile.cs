using System.Security.Cryptography;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// A user's table, in any input format, as rows of text without comments and empty rows. Every table is opened here.
/// <see cref="HeaderedTable"/> then works out what the rows mean.
/// A new input format needs a reader that returns a <see cref="RawTable"/>, and a case in <see cref="ReadAnyFormat"/>.
/// </summary>
internal sealed class TableFile
{
    /// <summary>A table is read into memory whole.</summary>
    public const int MaxMegabytes = 200;

    /// <summary>A longer cell is cut where a message quotes it.</summary>
    public const int MaxQuotedCellLength = 40;

    /// <summary>Enough digits to show both readings of an ambiguous number in full.</summary>
    private const int AmbiguousNumberDigits = 15;

    private readonly CellLayout layout;

    /// <summary>Finding this takes a pass over every cell, which only an ambiguous number makes necessary.</summary>
    private readonly Lazy<char?> decimalMarkOfFile;

    private TableFile(string path, string hash, List<TableRow> rows, CellLayout layout)
    {
        Path = path;
        Hash = hash;
        Rows = rows;
        this.layout = layout;
        decimalMarkOfFile = new(() => NumberCells.InferDecimalMark(rows.SelectMany(row => row.Cells)));
    }

    public string Path { get; }

    /// <summary>The SHA-256 of the file's bytes.</summary>
    public string Hash { get; }

    /// <summary>The rows that hold anything. There is at least one.</summary>
    public List<TableRow> Rows { get; }

    public bool IsSheet => layout == CellLayout.Sheet;

    public bool IsSpaceSeparated => layout == CellLayout.SpaceSeparated;

    /// <summary>Reads a table. In a workbook of several sheets, the column's name chooses the sheet.</summary>
    public static TableFile Open(string path, string? column = null)
    {
        byte[] bytes = TextFile.ReadBytes(path, MaxMegabytes);
        var raw = ReadAnyFormat(path, bytes, column);

        var rows = raw.Rows.FindAll(row => row.FilledCount > 0);
        if (rows.Count == 0)
            throw InputErrors.BadTable(new Place(path), "the table is empty", "check that this is the right file");

        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        return new TableFile(path, hash, rows, raw.Layout);
    }

    public EpiLangException Error(int line, string problem, string remedy) =>
        InputErrors.BadTable(new Place(Path, line), problem, remedy);

    /// <summary>Whether a row looks like a title or a footnote, such as "Source: census".</summary>
    public bool IsProse(TableRow row)
    {
        // Spaces cut a sentence into many cells, and some may be numbers, as in "Source: census 2020".
        if (IsSpaceSeparated)
            return !row.Cells.Any(NumberCells.LooksNumeric) || row[0].EndsWith(':');

        if (row.FilledCount != 1)
            return false;

        string text = row[row.FirstFilledColumn];
        return !NumberCells.LooksNumeric(text) && !DateCells.IsDate(text, DateOrder.DayFirst);
    }

    /// <summary>One column of these rows as numbers, with NaN for a missing value. The name is for messages.</summary>
    public double[] Numbers(IReadOnlyList<TableRow> rows, int column, string columnName)
    {
        char? decimalMarkOfColumn = NumberCells.InferDecimalMark(rows.Select(row => row[column]));
        var numbers = new double[rows.Count];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = ReadNumber(rows[i][column], rows[i].Line, columnName, decimalMarkOfColumn);
        return numbers;
    }

    /// <summary>A format is recognised by the file's content, whatever its extension.</summary>
    private static RawTable ReadAnyFormat(string path, byte[] bytes, string? wantedColumn)
    {
        if (Workbook.Recognises(bytes))
            return Workbook.Read(path, bytes, wantedColumn);
        return DelimitedText.Read(path, TextFile.Decode(bytes));
    }

    private double ReadNumber(string cell, int line, string columnName, char? decimalMarkOfColumn)
    {
        if (TableRow.IsMissing(cell))
            return double.NaN;

        double? withPoint = NumberCells.Parse(cell, '.');
        double? withComma = NumberCells.Parse(cell, ',');
        if (withPoint is null || withComma is null || withPoint == withComma)
            return withPoint ?? withComma ?? throw NotANumber(cell, line, columnName);

        return ChooseDecimalMark(cell, decimalMarkOfColumn) switch
        {
            '.' => withPoint.Value,
            ',' => withComma.Value,
            _ => throw AmbiguousNumber(cell, line, columnName, withPoint.Value, withComma.Value),
        };
    }

    /// <summary>
    /// Settles a cell such as 1.234, which is a thousand times more in Germany than in Ireland. The other cells of its
    /// column decide, or else those of the whole file. Returns null if nothing settles it.
    /// </summary>
    private char? ChooseDecimalMark(string cell, char? decimalMarkOfColumn)
    {
        // A workbook's numbers have been spelled with a point, whatever its cells of text use.
        bool hasPoint = cell.Contains('.');
        if (IsSheet && hasPoint)
            return '.';

        char? provenMark = decimalMarkOfColumn ?? decimalMarkOfFile.Value;
        if (provenMark is not null)
            return provenMark;

        // A point is taken to be the decimal mark, except in files with semicolons, which come from either country.
        return hasPoint && layout != CellLayout.SemicolonSeparated ? '.' : null;
    }

    private EpiLangException NotANumber(string cell, int line, string columnName) =>
        Error(
            line,
            $"'{Wording.Shorten(cell, MaxQuotedCellLength)}' in column {columnName} is not a number",
            "correct it, or leave the cell empty if the value is missing"
        );

    private EpiLangException AmbiguousNumber(
        string cell,
        int line,
        string columnName,
        double withPoint,
        double withComma
    )
    {
        string oneReading = Wording.Number(withPoint, AmbiguousNumberDigits);
        string otherReading = Wording.Number(withComma, AmbiguousNumberDigits);
        return Error(
            line,
            $"'{cell}' in column {columnName} could be {oneReading} or {otherReading}",
            "save the numbers without marks between the thousands, or give one of them a fourth decimal"
        );
    }
}
