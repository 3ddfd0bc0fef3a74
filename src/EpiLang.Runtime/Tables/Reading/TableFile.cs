using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// A user's table, in any format, before anything is known of what its rows mean. Only its first rows are in memory.
/// </summary>
internal sealed class TableFile
{
    /// <summary>A longer cell is cut where a message quotes it.</summary>
    public const int MaxQuotedCellLength = 40;

    /// <summary>Enough rows to show what each column holds, below the longest titles.</summary>
    public const int FirstRowCount = 200;

    /// <summary>The rows that a filter keeps are held in memory, and this many cells take a few gigabytes.</summary>
    private const long MaxCellsKept = 100_000_000;

    /// <summary>How many rows are searched for a number that proves the file's decimal mark.</summary>
    private const int RowsSearchedForDecimalMark = 20_000;

    private const int MinRowsBetweenCleanings = 10_000;

    private readonly InputFile input;
    private readonly TableSource source;

    /// <summary>Finding this takes a pass over many cells, which only an ambiguous number makes necessary.</summary>
    private readonly Lazy<char?> decimalMark;

    public TableFile(InputFile input, TableSource source, TableQuery query, Action<Diagnostic> warn)
    {
        this.input = input;
        this.source = source;
        Query = query;
        Warn = warn;
        decimalMark = new Lazy<char?>(InferDecimalMark);
        FirstRows = [.. RowCursor.Rows(OpenRows).Take(FirstRowCount)];
    }

    public string Path => input.Path;

    public TableQuery Query { get; }

    public Action<Diagnostic> Warn { get; }

    /// <summary>The first rows that hold anything, titles included.</summary>
    public List<TableRow> FirstRows { get; }

    public string? SheetName => source.SheetName;

    public CellLayout Layout => source.Layout;

    public bool IsSpaceSeparated => Layout == CellLayout.SpaceSeparated;

    /// <summary>The decimal mark that the file's numbers prove, if they prove one.</summary>
    public char? DecimalMark => decimalMark.Value;

    public static string Quote(string cell) => $"'{Wording.Shorten(cell, MaxQuotedCellLength)}'";

    public RowCursor OpenRows() => source.OpenRows();

    public string ComputeHash() => input.ComputeHash();

    /// <summary>Copies the rows of a cursor into memory, and drops those that become outdated on the way.</summary>
    public List<TableRow> Load(RowCursor cursor, Predicate<TableRow>? isOutdated = null)
    {
        var rows = new List<TableRow>();
        var strings = new CellCache<string>(text => text);
        int nextCleaning = MinRowsBetweenCleanings;
        while (cursor.MoveNext())
        {
            if (isOutdated is not null && rows.Count == nextCleaning)
            {
                rows.RemoveAll(isOutdated);
                nextCleaning = Math.Max(2 * rows.Count, MinRowsBetweenCleanings);
            }

            if ((long)rows.Count * cursor.CellCount > MaxCellsKept)
            {
                string problem = $"the rows to be used pass the limit of {Wording.Count(MaxCellsKept)} cells here";
                throw Error(cursor.Line, problem, $"keep fewer, with {Query.Spell("where", "COLUMN=VALUE")}");
            }
            rows.Add(cursor.ToRow(strings));
        }

        if (isOutdated is not null)
            rows.RemoveAll(isOutdated);
        if (cursor.Warning is { } warning)
            Warn(warning);
        return rows;
    }

    public EpiLangException Error(int line, string problem, string remedy) =>
        InputErrors.BadTable(new Place(Path, line), problem, remedy);

    public void WarnAt(int line, string problem, string remedy) =>
        Warn(InputErrors.TableWarning(new Place(Path, line), problem, remedy));

    /// <summary>Whether a row looks like a title or a footnote, such as "Source: census".</summary>
    public bool IsProse(TableRow row)
    {
        // Spaces cut a sentence into many cells, and some may be numbers, as in "Source: census 2020".
        if (IsSpaceSeparated)
            return !row.Cells.Any(TableRow.IsNumberOrTime) || row[0].EndsWith(':');
        return row.FilledCount == 1 && !TableRow.IsNumberOrTime(row[row.FirstFilledColumn]);
    }

    private char? InferDecimalMark()
    {
        var rows = RowCursor.Rows(OpenRows).Take(RowsSearchedForDecimalMark);
        var textCells = rows.SelectMany(row => row.Cells.Where((_, column) => !row.IsStoredNumber(column)));
        return NumberCells.InferDecimalMark(textCells);
    }
}
