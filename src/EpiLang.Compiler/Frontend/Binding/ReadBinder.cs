using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Series;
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
        ReadFile(read, ReadUse.Labels, arguments => OpenColumn(arguments).ReadLabels());

    /// <summary>Reads one value for each stratum of the family that is being given values.</summary>
    public Expr BindValues(CallNode read, Scope scope)
    {
        var shape = scope.TargetShape;
        var use = shape.Length is 1 or 2 ? ReadUse.ColumnOrMatrix : ReadUse.Column;

        double[]? values = ReadFile(read, use, arguments =>
            arguments.Column is null ? OpenMatrix(arguments).Read(shape) : OpenColumn(arguments).ReadValues(shape)
        );
        return values is null ? Binder.Invalid : ListBinder.CreateLookup(binder.TextOf(read), values, scope);
    }

    /// <summary>
    /// Reads a time series, or one for each stratum where the table has the labels of an index in scope.
    /// </summary>
    /// <param name="read">The call.</param>
    /// <param name="scope">The indices at the call.</param>
    /// <param name="through">Makes the curve through each time followed by its value.</param>
    public Expr BindCurve(CallNode read, Scope scope, Func<List<Expr>, Expr> through)
    {
        // Of two indices over one dimension, the innermost is the one that the table's labels stand for.
        Symbol[] indices = [.. Enumerable.Reverse(scope.Indices).DistinctBy(index => index.Range).Reverse()];
        if (ReadFile(read, ReadUse.Curve, arguments => ReadCurves(arguments, indices)) is not { } points)
            return Binder.Invalid;

        List<Expr> curves = [.. points.Strata.Select(series => through(KeysAndValues(series)))];
        return ListBinder.ChooseByIndices(curves, Array.ConvertAll(points.Axes, axis => indices[axis]));
    }

    private static List<Expr> KeysAndValues(List<Entry> series)
    {
        var keysAndValues = new List<Expr>();
        foreach (var point in series)
        {
            keysAndValues.Add(Rational.From(point.Time));
            keysAndValues.Add(Rational.From(point.Value));
        }
        return keysAndValues;
    }

    /// <summary>A mistake in the file is reported at the call, and the result is then null.</summary>
    private T? ReadFile<T>(CallNode read, ReadUse use, Func<ReadArguments, T> extract)
        where T : class
    {
        if (ReadArguments.Bind(read, use, binder.Reporter) is not { } arguments)
            return null;

        try
        {
            return extract(arguments);
        }
        catch (EpiLangException failure) when (failure.Diagnostics is [var cause])
        {
            string message = cause.Place is null ? cause.Message : $"{cause.Place}: {cause.Message}";
            binder.Reporter.Add(Diagnostic.Error(cause.Code, binder.PlaceOf(read.Span), message, cause.Remedy));
            return null;
        }
    }

    private StrataColumnReader OpenColumn(ReadArguments arguments)
    {
        string column = arguments.Column ?? "";
        var table = HeaderedTable.Read(arguments.Path, arguments.Query, [column], binder.Reporter.Add);
        RecordHash(table.File);
        return new StrataColumnReader(table, column);
    }

    private MatrixReader OpenMatrix(ReadArguments arguments)
    {
        var file = SheetChooser.Open(arguments.Path, arguments.Query, binder.Reporter.Add, SheetChooser.HasMatrix);
        RecordHash(file);
        return new MatrixReader(file);
    }

    private CurvePoints ReadCurves(ReadArguments arguments, Symbol[] indices)
    {
        var family = new Family(arguments.Column ?? "", Array.ConvertAll(indices, index => index.Range), Offset: 0);
        var points = CurvePoints.Read(arguments.Path, arguments.Query, family, binder.Origin, binder.Reporter.Add);
        RecordHash(points.File);
        return points;
    }

    private void RecordHash(TableFile file)
    {
        if (!FileHashes.ContainsKey(file.Path))
            FileHashes[file.Path] = file.ComputeHash();
    }
}
