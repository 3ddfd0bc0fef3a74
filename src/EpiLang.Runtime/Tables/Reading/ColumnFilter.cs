using System.Text;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Applies one --where. The value is taken literally if any row has it so: "Korea, South" is then no list, and 1 does
/// not find 01. That may turn out only late in the file, after rows were kept for a looser meaning.
/// </summary>
internal sealed class ColumnFilter
{
    private const int MaxCellsSeen = 5000;

    private readonly HeaderedTable head;
    private readonly Condition condition;
    private readonly int column;
    private readonly WantedValue whole;
    private readonly WantedValue[] items;
    private readonly CellCache<bool> verdicts;

    /// <summary>The first different cells, in order, for the message about a value that none matches.</summary>
    private readonly List<string> cellsSeen = [];

    /// <summary>
    /// Whether a row was kept for a part or a loose meaning of the value, and not for the whole of it.
    /// </summary>
    private bool hasKeptForItems;

    /// <summary>The first cell, such as "&lt;1", that a range left out although it seems to belong to it.</summary>
    private string? doubtfulCell;

    public ColumnFilter(HeaderedTable head, Condition condition)
    {
        this.head = head;
        this.condition = condition;
        column = head.RequireColumn(condition.Column);
        whole = new WantedValue(condition.Value, head.Query);
        items = Array.ConvertAll(condition.Value.Split(','), text => new WantedValue(text.Trim(), head.Query));
        verdicts = new CellCache<bool>(Judge);
    }

    /// <summary>Whether rows were kept for a looser meaning, so that the table must be read again.</summary>
    public bool HasKeptTooMuch
    {
        get
        {
            bool isOverruled = whole.IsFoundLiterally && hasKeptForItems;
            return isOverruled || Array.Exists(items, item => item.IsFoundLiterally && item.IsFoundLoosely);
        }
    }

    public bool Keeps(RowCursor row)
    {
        // A column may hold more different places than the cache, and this comparison needs none.
        var cell = row[column];
        if (whole.IsFoundLiterally && TableRow.IsPlainWord(cell))
            return Ascii.EqualsIgnoreCase(cell, whole.Key);
        return verdicts.Get(cell);
    }

    /// <summary>Forgets which rows were kept, but not which values some row has literally.</summary>
    public void StartAgain()
    {
        verdicts.Clear();
        hasKeptForItems = false;
        foreach (var item in items)
            item.ForgetLooseMatches();
    }

    /// <summary>It is an error if no row was kept, and a warning if some value of a list kept none.</summary>
    public void ReportUnmatched()
    {
        if (whole.IsFoundLiterally)
            return;

        int line = head.Header.Line;
        var unmatched = Array.FindAll(items, item => !item.IsFoundLiterally && !item.IsFoundLoosely);
        if (unmatched.Length == items.Length)
            throw head.File.Error(line, NoRowHas(condition.Value), SuggestFor(condition.Value));

        foreach (var item in unmatched)
            head.File.WarnAt(line, NoRowHas(item.Text), SuggestFor(item.Text));
        if (doubtfulCell is not null)
        {
            string problem =
                $"{TableFile.Quote(doubtfulCell)} in column '{condition.Column}' is not a number, "
                + "so no range keeps it";
            var listed = condition with { Value = $"{condition.Value},{doubtfulCell}" };
            head.File.WarnAt(line, problem, $"to keep such cells, list them, as in {head.Query.Spell(listed)}");
        }
    }

    private bool Judge(string cell)
    {
        if (cellsSeen.Count < MaxCellsSeen)
            cellsSeen.Add(cell);

        string key = TableRow.ComparisonKey(cell);
        if (whole.MatchLiterally(key))
            return true;
        if (whole.IsFoundLiterally)
            return false;

        bool isKept = false;
        foreach (var item in items)
            isKept |= item.MatchLiterally(key) || item.MatchLoosely(cell);
        hasKeptForItems |= isKept;

        if (!isKept && doubtfulCell is null && Array.Exists(items, item => item.SeemsToCover(cell)))
            doubtfulCell = cell;
        return isKept;
    }

    private string NoRowHas(string value)
    {
        bool followsOthers = head.Query.Where[0] != condition;
        string rows = followsOthers ? "no row that is left" : "no row";
        string cell = value.Length == 0 ? "an empty cell" : $"'{value}'";
        return $"{rows} has {cell} in column '{condition.Column}'";
    }

    private string SuggestFor(string value)
    {
        var cells = cellsSeen.Distinct().Select(cell => Wording.Shorten(cell, TableFile.MaxQuotedCellLength));
        string holds = $"it holds {Wording.List(cells.Select(cell => cell.Length == 0 ? "empty cells" : cell))}";
        return NumberCells.LooksNumeric(value) ? holds : Wording.Suggest(value, cellsSeen, holds);
    }
}
