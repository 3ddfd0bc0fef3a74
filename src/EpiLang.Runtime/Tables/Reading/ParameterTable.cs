using System.Text.Json;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Values to run from: the estimates of a fit, a parameter a row; or its draws, a parameter a column.</summary>
internal sealed record ParameterTable(IReadOnlyList<string> Names, IReadOnlyList<double[]> Rows)
{
    public const string NameColumn = "parameter",
        ValueColumn = "value";

    public static readonly ParameterTable None = new([], []);

    /// <summary>The columns of a table of draws that are not parameters.</summary>
    public static readonly string[] Bookkeeping = ["chain", "draw", "log_posterior"];

    public static ParameterTable Read(string path)
    {
        if (Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase))
            return ReadJson(path);
        var table = HeaderedTable.Of(TableFile.Open(path), [NameColumn, .. Bookkeeping]);
        double[] Complete(int column) =>
            table.Numbers(column) is var numbers && Array.FindIndex(numbers, double.IsNaN) is >= 0 and var gap
                ? throw InputErrors.BadTable(
                    new Place(path, table.Rows[gap].Line),
                    $"column '{table.Header[column]}' has no value in this row",
                    "fill it in, or remove the row"
                )
                : numbers;
        if (table.Find(NameColumn) is { } names && table.Find(ValueColumn) is { } values)
            return new([.. table.Rows.Select(row => row[names])], [Complete(values)]);
        int[] columns =
        [
            .. Enumerable
                .Range(0, table.Header.Cells.Length)
                .Where(c => table.Header[c].Length > 0 && !Bookkeeping.Contains(table.Header[c])),
        ];
        double[][] byColumn = Array.ConvertAll(columns, Complete);
        return new(
            Array.ConvertAll(columns, c => table.Header[c]),
            [.. table.Rows.Select((_, r) => Array.ConvertAll(byColumn, column => column[r]))]
        );
    }

    private static ParameterTable ReadJson(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(TextFile.Decode(TextFile.ReadBytes(path, TableFile.MostMegabytes)));
            var columns = (
                document.RootElement.TryGetProperty("draws", out var draws)
                    ? draws
                    : document.RootElement.GetProperty("estimates")
            )
                .EnumerateObject()
                .Select(each =>
                    (
                        each.Name,
                        Values: each.Value.ValueKind == JsonValueKind.Array
                            ? each.Value.EnumerateArray().Select(draw => draw.GetDouble()).ToArray()
                            : [each.Value.GetProperty(ValueColumn).GetDouble()]
                    )
                )
                .ToList();
            return new(
                [.. columns.Select(column => column.Name)],
                [
                    .. Enumerable
                        .Range(0, columns.Min(column => column.Values.Length))
                        .Select(r => columns.Select(column => column.Values[r]).ToArray()),
                ]
            );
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
}
