using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Rows in memory, whose columns are found by the names in a header.</summary>
/// <param name="File">Where they come from.</param>
/// <param name="Header">The names of the columns.</param>
/// <param name="Rows">The rows of data, without titles, repeated headers and footnotes.</param>
internal sealed record HeaderedTable(TableFile File, TableRow Header, List<TableRow> Rows)
{
    /// <summary>How many names an error lists when a column is not found.</summary>
    private const int MaxColumnsListed = 30;

    /// <summary>The positions of all the columns.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Cells.Length);

    public TableQuery Query => File.Query;

    /// <summary>The rows that the query keeps of the table that has a column of one of these names.</summary>
    public static HeaderedTable Read(string path, TableQuery query, string[] names, Action<Diagnostic> warn) =>
        Read(SheetChooser.Open(path, query, warn, SheetChooser.HasColumn(names)), names);

    /// <summary>The rows that the query keeps. The header is the first row that holds one of the names.</summary>
    public static HeaderedTable Read(TableFile file, IEnumerable<string> names)
    {
        var whole = TableStream.Below(file, HeaderFinder.FindIndex(file, names));
        var filter = new RowFilter(whole.Head, file.Query.Where);
        return filter.Load(whole.Where(filter.Keeps));
    }

    /// <summary>
    /// The position of the column with this name, or null if there is none. The exact spelling is preferred to one
    /// that only has the same <see cref="TableRow.ComparisonKey"/>.
    /// </summary>
    public int? FindColumn(string name)
    {
        int[] matches = [.. Columns.Where(column => Header[column] == name)];
        if (matches.Length == 0)
        {
            matches =
            [
                .. Columns.Where(column => TableRow.ComparisonKey(Header[column]) == TableRow.ComparisonKey(name)),
            ];
        }

        if (matches.Length > 1)
        {
            string columnNumbers = Wording.List(matches.Select(column => $"{column + 1}"));
            throw File.Error(
                Header.Line,
                $"columns {columnNumbers} are all named '{name}'",
                "give each column a name of its own"
            );
        }
        return matches.Length == 1 ? matches[0] : null;
    }

    /// <summary>The position of the column with this name, which must exist.</summary>
    public int RequireColumn(string name) => FindColumn(name) ?? throw NoSuchColumn(name);

    /// <param name="name">The name that was sought.</param>
    /// <param name="advice">What else to try, unless the name is only misspelt.</param>
    public EpiLangException NoSuchColumn(string name, string? advice = null)
    {
        string headings = Wording.List(Header.Cells.Where(cell => cell.Length > 0), maxItems: MaxColumnsListed);
        string where = File.SheetName is { } sheet ? $" of sheet '{sheet}'" : "";
        string fallback = $"the columns{where} are {headings}" + (advice is null ? "" : $"; {advice}");
        return File.Error(Header.Line, $"there is no column '{name}'", Wording.Suggest(name, Header.Cells, fallback));
    }

    public NumberColumn NumbersIn(int column, bool holdsCounts = false) =>
        new(File, Rows, column, $"'{Header[column]}'") { HoldsCounts = holdsCounts };

    /// <summary>A column as numbers, with NaN for a missing value.</summary>
    public double[] Numbers(int column) => NumbersIn(column).ReadAll();

    /// <summary>The cells of a column that are not missing.</summary>
    public List<string> ValuesIn(int column) =>
        [.. Rows.Select(row => row[column]).Where(cell => !TableRow.IsMissing(cell))];
}
