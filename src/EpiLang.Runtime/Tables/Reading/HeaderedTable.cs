using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>A table with a header: its columns by name, and its times.</summary>
internal sealed class HeaderedTable
{
    private const int HeaderRowsSearched = 50;

    private static readonly string[] TimeNames =
    [
        "T",
        "TIME",
        "DATE",
        "DAY",
        "DAYS",
        "JOUR",
        "DATA",
        "DATUM",
        "FECHA",
        "DATETIME",
        "TIMESTAMP",
        "TEMPS",
        "GIORNO",
        "TAG",
        "DIA",
    ];

    private HeaderedTable(TableFile file, TableRow header, List<TableRow> rows) =>
        (File, Header, Rows) = (file, header, rows);

    public TableFile File { get; }

    public TableRow Header { get; }

    public List<TableRow> Rows { get; }

    /// <summary>The header is the first row that holds one of the expected names, whatever stands above it.</summary>
    public static HeaderedTable Of(TableFile file, IEnumerable<string> expected)
    {
        var keys = expected.Select(TableRow.Key).ToHashSet();
        var top = file.Rows.Take(HeaderRowsSearched).ToList();
        int width = top.CountBy(row => row.Cells.Length).MaxBy(group => (group.Value, group.Key)).Key,
            filled = top.Max(row => row.Filled);
        bool Spans(TableRow row) =>
            row.Cells.Length >= width - 1
            && (
                row.Filled > 1
                || filled <= 2 && row[0].Length == 0
                || width <= 2 && row.Cells.Length < width
                || filled == 1
            );
        bool Named(TableRow row) => row.Cells.Any(cell => keys.Contains(TableRow.Key(cell)));
        int at = top.FindIndex(row =>
            Spans(row) && Named(row) && (!file.IsSpaceSeparated || row.Cells.Length <= width)
        );
        if (at < 0)
            at = top.FindIndex(Named);
        if (at < 0)
            at = Math.Max(0, top.FindIndex(Spans));

        var header = file.Rows[at];
        var rows = file.Rows.Skip(at + 1).Where(row => !row.Cells.SequenceEqual(header.Cells)).ToList();
        while (header.Filled > 1 && rows.Count > 0 && file.IsProse(rows[^1]))
            rows.RemoveAt(rows.Count - 1);
        // R writes row names without a heading for them.
        if (
            rows.Count > 0
            && rows.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1)
            && rows.Exists(row => row.Cells[^1].Length > 0)
            && (
                file.IsSpaceSeparated
                || rows.TrueForAll(row => !NumberCells.LooksNumeric(row[0]))
                    && header.Cells.Length > 1
                    && !rows.TrueForAll(row => row.Cells[^1].All(char.IsAsciiDigit))
            )
        )
        {
            header = header with { Cells = ["", .. header.Cells] };
        }
        int named = Array.FindLastIndex(header.Cells, cell => cell.Length > 0) + 1;
        if (
            !file.IsSheet
            && rows.Find(row =>
                row.Cells.Length < named || row.Cells.Skip(header.Cells.Length).Any(cell => cell.Length > 0)
            )
                is { } ragged
        )
        {
            throw file.Error(
                ragged.Line,
                $"this row has {Wording.Count(ragged.Cells.Length, "cell")}, and the header on line {header.Line} has {header.Cells.Length}",
                "look for a missing cell, or for a separator inside a name or a number; quote such a cell"
            );
        }
        return rows.Count > 0
            ? new HeaderedTable(file, header, rows)
            : throw file.Error(
                header.Line,
                "the table has no rows under its header",
                "check that this is the right file"
            );
    }

    public HeaderedTable WhereRows(Func<TableRow, bool> keep) => new(File, Header, [.. Rows.Where(keep)]);

    public int? Find(string name)
    {
        int[] matches = [.. Enumerable.Range(0, Header.Cells.Length).Where(c => Header[c] == name)];
        if (matches.Length == 0)
            matches =
            [
                .. Enumerable.Range(0, Header.Cells.Length).Where(c => TableRow.Key(Header[c]) == TableRow.Key(name)),
            ];
        return matches switch
        {
            [] => null,
            [var only] => only,
            _ => throw File.Error(
                Header.Line,
                $"columns {Wording.List(matches.Select(c => $"{c + 1}"))} are all named '{name}'",
                "give each column a name of its own"
            ),
        };
    }

    public int Require(string name) =>
        Find(name)
        ?? throw File.Error(
            Header.Line,
            $"there is no column '{name}'",
            Wording.Suggest(
                name,
                Header.Cells,
                $"the columns are {Wording.List(Header.Cells.Where(cell => cell.Length > 0), most: 30)}"
            )
        );

    public double[] Numbers(int column) => File.Numbers(Rows, column, $"'{Header[column]}'");

    /// <summary>The column of dates if the model has dates, and otherwise the column with a usual name for time.</summary>
    public int FindTimeColumn(bool modelHasDates, string remedy)
    {
        var all = Enumerable.Range(0, Header.Cells.Length).ToList();
        var named = all.FindAll(c => TimeNames.Contains(TableRow.Key(Header[c])));
        var dated = all.FindAll(c =>
            HoldsDates(c) && (named.Contains(c) || !Rows.TrueForAll(row => row[c].All(char.IsAsciiDigit)))
        );
        List<int>[] choices = modelHasDates
            ?
            [
                [.. dated.Intersect(named)],
                [.. dated.Where(c => Header[c].Length > 0)],
                named,
                dated,
            ]
            :
            [
                [.. named.Except(dated)],
                dated,
            ];
        return Array.Find(choices, choice => choice.Count > 0) switch
        {
            [var only] => only,
            null => throw File.Error(Header.Line, "no column holds dates or is named t, time, day or date", remedy),
            var several => throw File.Error(
                Header.Line,
                $"{Wording.List(several.Select(c => $"'{Header[c]}'"))} could each be the time",
                remedy
            ),
        };
    }

    /// <summary>The model's time for each row: the number itself, or the days from the origin to the date.</summary>
    public double[] Times(int column, DateOnly? origin, DateOrder? order, string orderRemedy)
    {
        if (Rows.Find(row => TableRow.IsMissing(row[column])) is { } blank)
            throw File.Error(
                blank.Line,
                $"this row has no time in column '{Header[column]}'",
                "fill it in, or remove the row"
            );
        if (!HoldsDates(column))
        {
            double[] numbers = Numbers(column);
            return origin is not null && numbers.Min() > 15_000
                ? throw File.Error(
                    Rows[0].Line,
                    $"'{Rows[0][column]}' in column '{Header[column]}' looks like a spreadsheet's serial number for a date",
                    "format the column as dates, and save it again"
                )
                : numbers;
        }
        if (origin is not { } start)
            throw File.Error(
                Rows[0].Line,
                $"column '{Header[column]}' holds dates, but the model does not say on which date it starts",
                "add a start, as in 'simulate from = 2020-03-01'"
            );

        DateOnly?[] Read(DateOrder attempt) =>
            [.. Rows.Select(row => DateCells.Parse(row[column], attempt, start.Year))];
        order ??= SettledOrder(column);
        var (dates, otherwise) = (Read(order ?? DateOrder.DayFirst), Read(order ?? DateOrder.MonthFirst));
        if (Array.IndexOf(dates, null) is >= 0 and var bad)
            throw File.Error(
                Rows[bad].Line,
                $"'{Wording.Shorten(Rows[bad][column], 40)}' in column '{Header[column]}' is not a date like the others",
                "write dates as 2020-03-01"
            );
        if (Enumerable.Range(0, Rows.Count).FirstOrDefault(r => dates[r] != otherwise[r], -1) is >= 0 and var unsure)
            throw File.Error(
                Rows[unsure].Line,
                $"'{Rows[unsure][column]}' in column '{Header[column]}' could have its day or its month first, and no other date settles it",
                orderRemedy
            );
        return [.. dates.Select(date => (double)(date.GetValueOrDefault().DayNumber - start.DayNumber))];
    }

    /// <summary>The order of day and month, if more of the column's dates can be read one way than the other.</summary>
    public DateOrder? SettledOrder(int column) =>
        Rows.Select(row => row[column])
            .Distinct()
            .Sum(cell =>
                (DateCells.Parse(cell, DateOrder.DayFirst, 2000) is null ? 0 : 1)
                - (DateCells.Parse(cell, DateOrder.MonthFirst, 2000) is null ? 0 : 1)
            ) switch
        {
            > 0 => DateOrder.DayFirst,
            < 0 => DateOrder.MonthFirst,
            _ => null,
        };

    private bool HoldsDates(int column)
    {
        var sample = Rows.Take(20).ToList();
        return 2
                * sample.Count(row =>
                    (
                        DateCells.Parse(row[column], DateOrder.DayFirst, 2000)
                        ?? DateCells.Parse(row[column], DateOrder.MonthFirst, 2000)
                    )
                        is not null
                )
            > sample.Count;
    }
}
