using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Opens a user's table. Of a workbook it takes the sheet that is named, or else the only one that fits.
/// </summary>
internal static class SheetChooser
{
    /// <param name="path">The file.</param>
    /// <param name="query">What the user says about it.</param>
    /// <param name="warn">Takes the warnings of this and all later steps.</param>
    /// <param name="signsBestFirst">
    /// Tests of whether a sheet is the one. Each is tried only if no sheet passes those before it.
    /// </param>
    public static TableFile Open(
        string path,
        TableQuery query,
        Action<Diagnostic> warn,
        params Predicate<TableFile>[] signsBestFirst
    )
    {
        var input = InputFile.Open(path);
        var sources = TableSources.In(input);
        var eligible = query.Sheet is { } name ? [FindSheet(sources, name, path)] : VisibleOf(sources);

        var tables = eligible.ConvertAll(source => new TableFile(input, source, query, warn));
        tables.RemoveAll(table => table.FirstRows.Count == 0);
        if (tables.Count == 0)
            throw InputErrors.BadTable(new Place(path), "the table is empty", RemedyForEmpty(sources, query));
        if (tables.Count == 1)
            return tables[0];

        // If no sheet fits, the first is read, so that the error can say what is missing from it.
        var fitting = signsBestFirst.Select(tables.FindAll).FirstOrDefault(sheets => sheets.Count > 0) ?? [tables[0]];
        return fitting.Count == 1 ? fitting[0] : throw SeveralSheets(fitting, query);
    }

    /// <summary>The sign that a sheet has a column of one of these names.</summary>
    public static Predicate<TableFile> HasColumn(IEnumerable<string> names)
    {
        return sheet =>
        {
            var keys = names.Select(TableRow.ComparisonKey).ToHashSet();
            var topCells = sheet.FirstRows.Take(HeaderFinder.MaxRowsSearched).SelectMany(row => row.Cells);
            return topCells.Any(cell => keys.Contains(TableRow.ComparisonKey(cell)));
        };
    }

    /// <summary>A sheet of notes may hold a number here and there, but only a table has several in one row.</summary>
    public static bool HasMatrix(TableFile sheet) =>
        sheet.FirstRows.Exists(row => row.Cells.Count(NumberCells.LooksNumeric) > 1);

    private static List<TableSource> VisibleOf(IReadOnlyList<TableSource> sources) =>
        [.. sources.Where(source => !source.IsHidden)];

    private static TableSource FindSheet(IReadOnlyList<TableSource> sources, string name, string path)
    {
        string[] names = [.. sources.Select(source => source.SheetName).OfType<string>()];
        if (names.Length == 0)
        {
            string problem = $"this file is not a workbook, so it has no sheet '{name}'";
            throw InputErrors.BadTable(new Place(path), problem, "name no sheet");
        }

        int position = Array.IndexOf(names, name);
        if (position < 0)
            position = Array.FindIndex(names, each => TableRow.ComparisonKey(each) == TableRow.ComparisonKey(name));
        if (position >= 0)
            return sources[position];

        string remedy = Wording.Suggest(name, names, $"the sheets are {ListOf(names)}");
        throw InputErrors.BadTable(new Place(path), $"there is no sheet '{name}'", remedy);
    }

    private static string RemedyForEmpty(IReadOnlyList<TableSource> sources, TableQuery query) =>
        query.Sheet is null && sources.FirstOrDefault(source => source.IsHidden)?.SheetName is { } hidden
            ? $"a hidden sheet is read only by name, as with {query.Spell("sheet", hidden)}"
            : "check that this is the right file";

    private static EpiLangException SeveralSheets(List<TableFile> sheets, TableQuery query)
    {
        var names = sheets.ConvertAll(sheet => sheet.SheetName ?? "");
        return InputErrors.BadTable(
            new Place(sheets[0].Path),
            $"the sheets {ListOf(names)} could each be the one to read",
            $"name one, as with {query.Spell("sheet", names[0])}"
        );
    }

    private static string ListOf(IEnumerable<string> names) => Wording.List(names.Select(name => $"'{name}'"));
}
