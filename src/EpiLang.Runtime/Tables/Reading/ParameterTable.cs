using System.Text.Json;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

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

    public static ParameterTable Read(string path)
    {
        if (Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase))
            return ReadJson(path);

        var table = HeaderedTable.Of(TableFile.Open(path), [NameColumn, .. SamplerColumns]);
        if (table.FindColumn(NameColumn) is { } nameColumn && table.FindColumn(ValueColumn) is { } valueColumn)
            return ReadEstimates(table, nameColumn, valueColumn);
        return ReadDraws(table);
    }

    private static ParameterTable ReadEstimates(HeaderedTable table, int nameColumn, int valueColumn)
    {
        string[] names = [.. table.Rows.Select(row => FormulaEscape.Remove(row[nameColumn]))];
        double[] values = ReadFullColumn(table, valueColumn);
        return new ParameterTable(names, Rows: [values]);
    }

    private static ParameterTable ReadDraws(HeaderedTable table)
    {
        var names = new List<string>();
        var valuesByParameter = new List<double[]>();
        foreach (int column in table.Columns)
        {
            string heading = table.Header[column];
            if (heading.Length == 0 || SamplerColumns.Contains(heading))
                continue;

            names.Add(FormulaEscape.Remove(heading));
            valuesByParameter.Add(ReadFullColumn(table, column));
        }
        return new ParameterTable(names, Transpose(valuesByParameter, table.Rows.Count));
    }

    private static double[] ReadFullColumn(HeaderedTable table, int column)
    {
        double[] numbers = table.Numbers(column);
        int firstMissing = Array.FindIndex(numbers, double.IsNaN);
        if (firstMissing >= 0)
        {
            throw table.File.Error(
                table.Rows[firstMissing].Line,
                $"column '{table.Header[column]}' has no value in this row",
                "fill it in, or remove the row"
            );
        }
        return numbers;
    }

    private static ParameterTable ReadJson(string path)
    {
        try
        {
            string text = TextFile.Decode(TextFile.ReadBytes(path, TableFile.MaxMegabytes));
            using var document = JsonDocument.Parse(text);
            return FromSavedFit(document.RootElement);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw InputErrors.BadTable(
                new Place(path),
                "this is not the JSON that a fit saves",
                "save the fit again with 'epilang fit --out'"
            );
        }
    }

    /// <summary>Takes the fit's draws if it has any, and otherwise its estimates.</summary>
    private static ParameterTable FromSavedFit(JsonElement fit)
    {
        if (!fit.TryGetProperty("draws", out var parameters))
            parameters = fit.GetProperty("estimates");

        var names = new List<string>();
        var valuesByParameter = new List<double[]>();
        foreach (var parameter in parameters.EnumerateObject())
        {
            names.Add(parameter.Name);
            valuesByParameter.Add(ValuesOf(parameter.Value));
        }

        int rowCount = valuesByParameter.Min(values => values.Length);
        return new ParameterTable(names, Transpose(valuesByParameter, rowCount));
    }

    /// <summary>A parameter's draws are an array of numbers, and its estimate is an object with a value.</summary>
    private static double[] ValuesOf(JsonElement parameter)
    {
        if (parameter.ValueKind == JsonValueKind.Array)
            return [.. parameter.EnumerateArray().Select(draw => draw.GetDouble())];
        return [parameter.GetProperty(ValueColumn).GetDouble()];
    }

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
}
