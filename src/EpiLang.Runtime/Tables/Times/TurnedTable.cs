using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Times;

/// <summary>
/// Turns a table with times in its header into one with a row for each time. A new row has the other cells of the old
/// one, then the time, and then a column for each name that is wanted.
/// </summary>
internal sealed class TurnedTable
{
    public const string TimeHeading = "date";

    private readonly List<int> labelColumns;
    private readonly List<int> timeColumns;
    private readonly string[] times;
    private readonly string[] nameKeys;

    /// <summary>The column that says which quantity a row holds, or null if every row holds the only one.</summary>
    private readonly int? nameColumn;

    private TurnedTable(TableStream wide, IReadOnlyList<string> names)
    {
        var head = wide.Head;
        timeColumns = TimesInHeader.ColumnsOfTimes(head.Header);
        labelColumns = [.. head.Columns.Except(timeColumns)];
        times = [.. timeColumns.Select(column => TimesInHeader.TimeOf(head.Header[column]))];
        nameKeys = [.. names.Select(TableRow.ComparisonKey)];
        nameColumn = FindNameColumn(wide);
    }

    private int TimeColumn => labelColumns.Count;

    public static TableStream Turn(TableStream wide, IReadOnlyList<string> names)
    {
        var turned = new TurnedTable(wide, names);
        turned.CheckTimes(wide.Head);
        if (names.Count > 1 && turned.nameColumn is null)
        {
            throw wide.File.Error(
                wide.Head.Header.Line,
                $"this table has its dates in the header, and no column says which rows hold '{names[0]}' "
                    + $"and which '{names[1]}'",
                "add a column with those names, or observe one quantity"
            );
        }

        RowCursor OpenRows() => new Cursor(turned, wide.OpenRows());
        List<TableRow> firstRows = [.. RowCursor.Rows(OpenRows).Take(TableFile.FirstRowCount)];
        return new TableStream(
            new HeaderedTable(wide.File, turned.HeaderFor(wide.Head.Header, names), firstRows),
            OpenRows
        );
    }

    private int? FindNameColumn(TableStream wide)
    {
        using var rows = wide.OpenRows();
        while (rows.MoveNext())
        {
            foreach (int column in labelColumns)
            {
                if (PositionOfName(rows[column].ToString()) >= 0)
                    return column;
            }
        }
        return null;
    }

    /// <summary>A heading among the times that is not one would be taken for a label, and its values be lost.</summary>
    private void CheckTimes(HeaderedTable head)
    {
        var header = head.Header;
        foreach (int column in labelColumns)
        {
            bool isAmongTimes = column > timeColumns[0] && column < timeColumns[^1];
            bool isBesideTimes = column == timeColumns[0] - 1 || column == timeColumns[^1] + 1;
            bool looksLikeTime = isAmongTimes
                ? header[column].Any(char.IsAsciiDigit)
                : isBesideTimes && TimesInHeader.TimeOf(header[column]) is [>= '0' and <= '9', ..];
            if (looksLikeTime && !Vocabulary.NamesTotal(header[column]))
            {
                string problem = $"the heading {TableFile.Quote(header[column])} is not a date like the others";
                throw head.File.Error(header.Line, problem, "write dates as 2020-03-01");
            }
        }

        var seen = new HashSet<string>();
        if (Array.Find(times, time => !seen.Add(time)) is { } repeated)
            throw head.File.Error(header.Line, $"two columns are headed '{repeated}'", "keep one column for each time");
    }

    private TableRow HeaderFor(TableRow wideHeader, IReadOnlyList<string> names)
    {
        // The corner cell may say "date" or "cases", to describe the cells beside or below it.
        bool IsTaken(string heading) => Vocabulary.NamesTime(heading) || PositionOfName(heading) >= 0;

        var labels = labelColumns.Select(column => IsTaken(wideHeader[column]) ? "" : wideHeader[column]);
        return new TableRow(wideHeader.Line, [.. labels, TimeHeading, .. names]);
    }

    private int PositionOfName(string cell) => Array.IndexOf(nameKeys, TableRow.ComparisonKey(cell));

    private sealed class Cursor(TurnedTable table, RowCursor wide) : RowCursor
    {
        /// <summary>Which of the wide row's times is current.</summary>
        private int time = table.times.Length;

        /// <summary>The turned column into which the wide row's values go.</summary>
        private int valueColumn;

        public override int Line => wide.Line;

        public override int CellCount => table.TimeColumn + 1 + table.nameKeys.Length;

        public override Diagnostic? Warning => wide.Warning;

        public override ReadOnlySpan<char> this[int column]
        {
            get
            {
                if (column < table.TimeColumn)
                    return wide[table.labelColumns[column]];
                if (column == table.TimeColumn)
                    return table.times[time];
                return column == valueColumn ? wide[table.timeColumns[time]] : [];
            }
        }

        public override bool MoveNext()
        {
            time++;
            if (time < table.times.Length)
                return true;

            time = 0;
            while (wide.MoveNext())
            {
                int name = table.nameColumn is { } column ? table.PositionOfName(wide[column].ToString()) : 0;
                valueColumn = table.TimeColumn + 1 + name;
                if (name >= 0 && HasAnyValue())
                    return true;
            }
            return false;
        }

        public override bool IsStoredNumber(int column) =>
            column == valueColumn && wide.IsStoredNumber(table.timeColumns[time]);

        public override void Dispose() => wide.Dispose();

        /// <summary>A footnote has none.</summary>
        private bool HasAnyValue() => table.timeColumns.Exists(column => !wide[column].IsEmpty);
    }
}
