using System.Text.Json;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;
using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>
/// Parameter values to run from, as a fit saves them: its estimates, or its draws from the posterior.
/// </summary>
/// <param name="Names">The names of the parameters.</param>
/// <param name="Rows">Sets of values, each with one for every name. Estimates make one set, and each draw one.</param>
internal sealed record ParameterTable(IReadOnlyList<string> Names, IReadOnlyList<double[]> Rows)
{
    // A table of estimates has a row for each parameter, and these columns.
    public const string NameColumn = "parameter";
    public const string ValueColumn = "value";

    /// <summary>A table of draws has these columns, and then one for each parameter.</summary>
    public static readonly string[] SamplerColumns = ["chain", "draw", "log_posterior"];

    public static readonly ParameterTable None = new(Names: [], Rows: []);

    public IReadOnlyList<Diagnostic> Warnings { get; private init; } = [];

    /// <param name="path">The saved fit.</param>
    /// <param name="query">Which sheet and which rows to take.</param>
    /// <param name="origin">The date of t = 0 in the model that takes the values, if it has dates.</param>
    public static ParameterTable Read(string path, TableQuery query, DateOnly? origin)
    {
        var warnings = new List<Diagnostic>();
        var dates = new SavedDates(origin, warnings);
        bool isJson = Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase);
        if (isJson && query.ChoosesRows)
        {
            throw InputErrors.BadOption(
                "--sheet and --where choose rows of a table",
                "save the fit as .csv to use them"
            );
        }

        var parameters = isJson
            ? ReadJson(path, dates)
            : FromTable(HeaderedTable.Read(path, query, [NameColumn, .. SamplerColumns], warnings.Add), dates);
        return parameters with { Warnings = warnings };
    }

    private static ParameterTable FromTable(HeaderedTable table, SavedDates dates)
    {
        if (table.FindColumn(NameColumn) is not { } nameColumn || table.FindColumn(ValueColumn) is not { } valueColumn)
            return ReadDraws(table, dates);

        string[] names = [.. table.Rows.Select(row => FormulaEscape.Remove(row[nameColumn]))];
        var columns = new ValueColumns(
            valueColumn,
            table.FindColumn(SavedDates.DateKey),
            table.FindColumn(SavedDates.OriginKey)
        );
        return new ParameterTable(names, Rows: [ReadValues(table, columns, row => names[row], dates)]);
    }

    private static ParameterTable ReadDraws(HeaderedTable table, SavedDates dates)
    {
        string[] headings = [.. table.Columns.Select(column => FormulaEscape.Remove(table.Header[column]))];
        HashSet<string> otherHeadings = ["", .. SamplerColumns, .. headings.SelectMany(SavedDates.ColumnsOfDraws)];
        int? Find(string heading) => headings.Contains(heading) ? Array.IndexOf(headings, heading) : null;

        var names = new List<string>();
        var valuesByParameter = new List<double[]>();
        foreach (int column in table.Columns.Where(column => !otherHeadings.Contains(headings[column])))
        {
            string name = headings[column];
            string[] dateHeadings = SavedDates.ColumnsOfDraws(name);
            var columns = new ValueColumns(column, Date: Find(dateHeadings[0]), Origin: Find(dateHeadings[1]));
            names.Add(name);
            valuesByParameter.Add(ReadValues(table, columns, _ => name, dates));
        }
        return new ParameterTable(names, Transpose(valuesByParameter, table.Rows.Count));
    }

    private static double[] ReadValues(
        HeaderedTable table,
        ValueColumns columns,
        Func<int, string> nameInRow,
        SavedDates dates
    )
    {
        double[] values = table.Numbers(columns.Number);
        for (int i = 0; i < values.Length; i++)
        {
            var row = table.Rows[i];
            string date = columns.Date is { } dateColumn ? row[dateColumn] : "";
            string origin = columns.Origin is { } originColumn ? row[originColumn] : "";
            values[i] = dates.Resolve(
                new SavedValue(nameInRow(i), values[i], date, origin, new Place(table.File.Path, row.Line))
            );
            if (double.IsNaN(values[i]))
            {
                string problem = $"column '{table.Header[columns.Number]}' has no value in this row";
                throw table.File.Error(row.Line, problem, "fill it in, or remove the row");
            }
        }
        return values;
    }

    private static ParameterTable ReadJson(string path, SavedDates dates)
    {
        try
        {
            string text = TextFile.Decode(TextFile.ReadBytes(path, InputFile.MaxMegabytesInMemory));
            using var document = JsonDocument.Parse(text);
            return FromSavedFit(document.RootElement, new Place(path), dates);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw NotASavedFit(new Place(path));
        }
    }

    private static EpiLangException NotASavedFit(Place place) =>
        InputErrors.BadTable(
            place,
            "this is not the JSON that a fit saves",
            "save the fit again with 'epilang fit --out'"
        );

    /// <summary>Takes the fit's draws if it has any, and otherwise its estimates.</summary>
    private static ParameterTable FromSavedFit(JsonElement fit, Place place, SavedDates dates)
    {
        if (!fit.TryGetProperty("draws", out var parameters))
            parameters = fit.GetProperty("estimates");

        var names = new List<string>();
        var valuesByParameter = new List<double[]>();
        foreach (var parameter in parameters.EnumerateObject())
        {
            double[] values = [.. ValuesOf(parameter, fit, place).Select(dates.Resolve)];
            if (values.Any(double.IsNaN))
                throw NotASavedFit(place);

            names.Add(parameter.Name);
            valuesByParameter.Add(values);
        }

        int rowCount = valuesByParameter.Min(values => values.Length);
        return new ParameterTable(names, Transpose(valuesByParameter, rowCount));
    }

    /// <summary>A parameter's draws are an array of numbers, and its estimate is an object with a value.</summary>
    private static IEnumerable<SavedValue> ValuesOf(JsonProperty parameter, JsonElement fit, Place place)
    {
        string name = parameter.Name;
        string origin = TextOf(Member(fit, "estimates", name, SavedDates.OriginKey));
        if (parameter.Value.ValueKind != JsonValueKind.Array)
        {
            string date = TextOf(Member(parameter.Value, SavedDates.DateKey));
            return [new SavedValue(name, NumberOf(Member(parameter.Value, ValueColumn)), date, origin, place)];
        }

        JsonElement[] dates = Member(fit, SavedDates.DrawDatesKey, name) is { } list ? [.. list.EnumerateArray()] : [];
        string DateOf(int draw) => draw < dates.Length ? TextOf(dates[draw]) : "";
        return parameter
            .Value.EnumerateArray()
            .Select((draw, i) => new SavedValue(name, NumberOf(draw), DateOf(i), origin, place));
    }

    /// <summary>What these keys lead to, one inside the other. It is null if one of them is missing.</summary>
    private static JsonElement? Member(JsonElement element, params string[] keys)
    {
        foreach (string key in keys)
        {
            if (element.ValueKind != JsonValueKind.Object || !element.TryGetProperty(key, out element))
                return null;
        }
        return element;
    }

    private static string TextOf(JsonElement? element) => element?.GetString() ?? "";

    private static double NumberOf(JsonElement? element) =>
        element is { ValueKind: not JsonValueKind.Null } number ? number.GetDouble() : double.NaN;

    private static double[][] Transpose(List<double[]> columns, int rowCount)
    {
        var rows = new double[rowCount][];
        for (int row = 0; row < rowCount; row++)
        {
            rows[row] = new double[columns.Count];
            for (int column = 0; column < columns.Count; column++)
                rows[row][column] = columns[column][row];
        }
        return rows;
    }

    /// <summary>The columns that hold the parts of a <see cref="SavedValue"/>.</summary>
    private sealed record ValueColumns(int Number, int? Date, int? Origin);
}
