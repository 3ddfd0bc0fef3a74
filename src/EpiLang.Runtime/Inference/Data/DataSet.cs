using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Inference.Data;

/// <summary>Rows of surveillance data, and how to read their times as the times of a model.</summary>
/// <param name="Table">The rows.</param>
/// <param name="TimeColumn">The position of the column of times or dates.</param>
/// <param name="DateOrder">Whether dates put the day or the month first, if that is known.</param>
/// <param name="Settings">The model's start, and the date of t = 0.</param>
internal sealed record DataSet(HeaderedTable Table, int TimeColumn, DateOrder? DateOrder, RunSettings Settings)
{
    /// <summary>The first few strata of a family are enough to recognise the header by.</summary>
    private const int MaxStrataSought = 100;

    private const string DatesRemedy = "say which with --dates day-first or --dates month-first";

    public string TimeName => Table.Header[TimeColumn];

    /// <param name="path">The file.</param>
    /// <param name="observed">The observed quantities, by whose names the header is found.</param>
    /// <param name="timeName">The name of the time column, if the user gave it.</param>
    /// <param name="dateOrder">The order of day and month, if the user gave it.</param>
    /// <param name="settings">The model's settings.</param>
    public static DataSet Open(
        string path,
        IReadOnlyList<Family> observed,
        string? timeName,
        DateOrder? dateOrder,
        RunSettings settings
    )
    {
        // A column's name picks the sheet of a workbook. A family with strata may have no column under its bare name.
        string? firstObservedColumn = observed[0].Dimensions.Count == 0 ? observed[0].Name : null;
        var file = TableFile.Open(path, timeName ?? firstObservedColumn);
        var table = HeaderedTable.Of(file, PossibleHeadings(observed));

        int timeColumn = timeName is null
            ? table.FindTimeColumn(modelHasDates: settings.Origin is not null, "name it with --time COLUMN")
            : table.RequireColumn(timeName);

        // Whether dates put the day first is settled by all the rows, before any are filtered out.
        return new DataSet(table, timeColumn, dateOrder ?? table.InferDateOrder(timeColumn), settings);
    }

    public DataSet WhereRows(Func<TableRow, bool> keep) => this with { Table = Table.WhereRows(keep) };

    public DataSet WithValuesIn(int column) => WhereRows(row => !TableRow.IsMissing(row[column]));

    /// <summary>The model's time for each row.</summary>
    public double[] ReadTimes() => Table.ReadTimes(TimeColumn, Settings.Origin, DateOrder, DatesRemedy);

    public Diagnostic Warning(string problem, string remedy) =>
        InputErrors.TableWarning(new Place(Table.File.Path), problem, remedy);

    private static List<string> PossibleHeadings(IReadOnlyList<Family> observed)
    {
        var headings = new List<string>();
        foreach (var family in observed)
        {
            headings.Add(family.Name);
            for (int stratum = 0; stratum < Math.Min(family.Size, MaxStrataSought); stratum++)
                headings.Add(family.NameAt(stratum));
        }
        return headings;
    }
}
