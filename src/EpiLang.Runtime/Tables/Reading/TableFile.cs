using System.Security.Cryptography;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// The one reader of users' tables: CSV, TSV, space-separated or Excel. It drops comments, empty rows, titles and
/// footnotes, and reads cells as numbers; what the rows mean is for <see cref="HeaderedTable"/> and <see cref="StrataTables"/>.
/// </summary>
internal sealed class TableFile
{
    public const int MostMegabytes = 200;

    private readonly char separator;
    private readonly Lazy<char?> provenMark;

    private TableFile(string path, List<TableRow> rows, char separator, string hash)
    {
        (Path, this.separator, Hash) = (path, separator, hash);
        Rows = [.. rows.Where(row => row.Filled > 0)];
        if (Rows.Count == 0)
            throw Error(0, "the table is empty", "check that this is the right file");
        provenMark = new(() => NumberCells.ProvenMark(Rows.SelectMany(row => row.Cells)));
    }

    public string Path { get; }

    public string Hash { get; }

    public List<TableRow> Rows { get; }

    /// <summary>Whether every row has as many cells as the widest, as in a spreadsheet.</summary>
    public bool IsSheet => separator == '\0';

    public bool IsSpaceSeparated => separator == ' ';

    /// <summary>In a workbook of several sheets, takes the one that holds the column.</summary>
    public static TableFile Open(string path, string? column = null)
    {
        byte[] bytes = TextFile.ReadBytes(path, MostMegabytes);
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        if (!Workbook.Recognises(bytes))
        {
            var (rows, separator) = DelimitedText.Read(path, TextFile.Decode(bytes));
            return new TableFile(path, rows, separator, hash);
        }
        var sheets = Workbook.Read(path, bytes);
        var fitting = sheets.FindAll(sheet =>
            column is null
                ? sheet.Rows.Exists(row => row.Cells.Count(NumberCells.LooksNumeric) > 1)
                : sheet.Rows.Take(50).Any(row => row.Cells.Any(cell => TableRow.Key(cell) == TableRow.Key(column)))
        );
        return fitting.Count > 1
            ? throw InputErrors.BadTable(
                new Place(path),
                $"the sheets {Wording.List(fitting.Select(sheet => $"'{sheet.Name}'"))} could each be the one to read",
                "save that sheet as a file of its own"
            )
            : new TableFile(
                path,
                fitting.Concat(sheets).Select(sheet => sheet.Rows).FirstOrDefault() ?? [],
                '\0',
                hash
            );
    }

    /// <summary>A title or footnote: words where the table has several cells.</summary>
    public bool IsProse(TableRow row) =>
        IsSpaceSeparated
            ? !row.Cells.Any(NumberCells.LooksNumeric) || row[0].EndsWith(':')
            : row.Filled == 1
                && row.Cells.First(cell => cell.Length > 0) is var text
                && !NumberCells.LooksNumeric(text)
                && DateCells.Parse(text, DateOrder.DayFirst, 2000) is null;

    public EpiLangException Error(int line, string problem, string remedy) =>
        InputErrors.BadTable(new Place(Path, line), problem, remedy);

    /// <summary>One column of these rows as numbers, with NaN for a missing value.</summary>
    public double[] Numbers(IReadOnlyList<TableRow> rows, int column, string name)
    {
        char? mark = NumberCells.ProvenMark(rows.Select(row => row[column]));
        return
        [
            .. rows.Select(row => TableRow.IsMissing(row[column]) ? double.NaN : Number(row, row[column], name, mark)),
        ];
    }

    private double Number(TableRow row, string cell, string name, char? columnMark)
    {
        var (asPoint, asComma) = (NumberCells.Parse(cell, '.'), NumberCells.Parse(cell, ','));
        if (asPoint is not { } point || asComma is not { } comma)
            return asPoint
                ?? asComma
                ?? throw Error(
                    row.Line,
                    $"'{Wording.Shorten(cell, 40)}' in column {name} is not a number",
                    "correct it, or leave the cell empty if the value is missing"
                );
        if (point == comma)
            return point;
        // 1.234 is a thousand times more in Germany than in Ireland; files with semicolons come from either.
        return (columnMark ?? provenMark.Value) switch
        {
            ',' when !(IsSheet && cell.Contains('.')) => comma,
            '.' => point,
            _ when cell.Contains('.') && separator != ';' => point,
            _ => throw Error(
                row.Line,
                $"'{cell}' in column {name} could be {Wording.Number(point, 15)} or {Wording.Number(comma, 15)}",
                "save the numbers without marks between the thousands, or give one of them a fourth decimal"
            ),
        };
    }
}
