using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Strata;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Binds read("file", "column"), which gives labels, values for strata or the points of a time series.
/// </summary>
internal sealed class ReadBinder(Binder binder)
{
    /// <summary>The hash of each file that was read, by its path.</summary>
    public Dictionary<string, string> FileHashes { get; } = [];

    public string[]? BindLabels(CallNode read) =>
        ReadFile(read, needsColumn: true, (file, column) => OpenStrataTables(file).ReadLabels(column ?? ""));

    /// <summary>Reads one value for each stratum of the family that is being given values.</summary>
    public Expr BindValues(CallNode read, Scope scope)
    {
        var shape = scope.TargetShape;
        bool canBeWholeTable = shape.Length is 1 or 2;

        double[]? values = ReadFile(read, needsColumn: !canBeWholeTable, (file, column) =>
        {
            var tables = OpenStrataTables(file);
            return column is null ? tables.ReadMatrix(shape) : tables.ReadColumn(column, shape);
        });
        return values is null ? Binder.Invalid : ListBinder.CreateLookup(binder.TextOf(read), values, scope);
    }

    /// <summary>Returns each time followed by its value, in time order. Rows without a value are left out.</summary>
    public List<Expr>? BindPoints(CallNode read)
    {
        var points = ReadFile(read, needsColumn: true, (file, column) => ReadTimeSeries(file, column ?? ""));
        if (points is null)
            return null;

        var timesAndValues = new List<Expr>();
        foreach (var point in points)
        {
            timesAndValues.Add(Rational.From(point.Time));
            timesAndValues.Add(Rational.From(point.Value));
        }
        return timesAndValues;
    }

    /// <summary>
    /// Opens the file that a call names, and passes it on with the column's name. A mistake in the file is reported
    /// at the call, and the result is then null.
    /// </summary>
    private T? ReadFile<T>(CallNode read, bool needsColumn, Func<TableFile, string?, T> extract)
        where T : class
    {
        if (BindArguments(read, needsColumn) is not { } arguments)
            return null;

        try
        {
            string modelFolder = Path.GetDirectoryName(binder.Reporter.Source.Path) ?? "";
            string path = Path.Combine(modelFolder, arguments.FileName.Replace('\\', '/'));
            var file = TableFile.Open(path, arguments.Column);
            FileHashes[path] = file.Hash;
            return extract(file, arguments.Column);
        }
        catch (EpiLangException failure) when (failure.Diagnostics is [var cause])
        {
            string message = $"{cause.Place}: {cause.Message}";
            binder.Reporter.Add(Diagnostic.Error(cause.Code, binder.PlaceOf(read.Span), message, cause.Remedy));
            return null;
        }
    }

    private ReadArguments? BindArguments(CallNode read, bool needsColumn)
    {
        switch (read.Arguments)
        {
            case [TextNode file, TextNode column]:
                return new ReadArguments(file.Text, column.Text);
            case [TextNode file] when !needsColumn:
                return new ReadArguments(file.Text, Column: null);
        }

        string problem = needsColumn
            ? "here 'read' takes a file's name and a column's name, in quotes"
            : "here 'read' takes a file's name and may take a column's name, in quotes";
        binder.Reporter.WrongArguments(read.Span, problem, "write read(\"population.csv\", \"France\")");
        return null;
    }

    private StrataTables OpenStrataTables(TableFile file) => new(file, binder.Reporter.Add);

    private List<TimePoint> ReadTimeSeries(TableFile file, string columnName)
    {
        var wholeTable = HeaderedTable.Of(file, [columnName]);
        int valueColumn = wholeTable.RequireColumn(columnName);
        var table = wholeTable.WhereRows(row => !TableRow.IsMissing(row[valueColumn]));
        if (table.Rows.Count == 0)
            throw file.Error(table.Header.Line, $"column '{columnName}' holds no value", "choose another column");

        bool modelHasDates = binder.Origin is not null;
        int timeColumn = table.FindTimeColumn(modelHasDates, "name the column of times 'time' or 'date'");
        double[] times = table.ReadTimes(timeColumn, binder.Origin, order: null, "write the dates as 2020-03-01");
        double[] values = table.Numbers(valueColumn);

        var points = table.Rows.Select((row, i) => new TimePoint(times[i], values[i], row.Line));
        var sorted = points.OrderBy(point => point.Time).ToList();
        RequireDistinctTimes(file, sorted);
        return sorted;
    }

    private static void RequireDistinctTimes(TableFile file, List<TimePoint> sorted)
    {
        for (int i = 1; i < sorted.Count; i++)
        {
            if (sorted[i].Time == sorted[i - 1].Time)
            {
                string problem = $"this row has the same time as line {sorted[i - 1].Line}";
                throw file.Error(sorted[i].Line, problem, "keep one row for each time");
            }
        }
    }

    private sealed record ReadArguments(string FileName, string? Column);

    private sealed record TimePoint(double Time, double Value, int Line);
}
