using EpiLang.Runtime.Files;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>Saves a fit's draws, or else its estimates, in the forms that <see cref="ParameterTable"/> reads.</summary>
internal static class FitFile
{
    private const double TimeOfOrigin = 0;

    /// <summary>A table of estimates ends with these columns if any of its estimates is a date.</summary>
    private static readonly string[] DateColumns =
    [
        SavedDates.DateKey,
        SavedDates.LowerDateKey,
        SavedDates.UpperDateKey,
        SavedDates.OriginKey,
    ];

    public static void Write(FitResult fit, string path, TableFormat format)
    {
        if (format == TableFormat.Json)
            AtomicFile.WriteText(path, Json.Serialize(FitJson.SummaryWithDraws(fit)));
        else if (fit.Estimation.IsSampled)
            WriteDraws(fit.Problem, fit.Estimation.Chains, path, format);
        else
            WriteEstimates(fit, path, format);
    }

    private static void WriteDraws(FitProblem problem, IReadOnlyList<Chain> chains, string path, TableFormat format)
    {
        var names = ParameterTable.SamplerColumns.Concat(problem.Parameters.Select(parameter => parameter.Name));
        var dated = problem.Parameters.Where(parameter => parameter.Origin is not null);
        var dateNames = dated.SelectMany(parameter => SavedDates.ColumnsOfDraws(parameter.Name));
        Column[] columns = [.. names.Select(name => new Column(name)), .. dateNames.Select(DateColumn)];
        var schema = new Schema(columns, ParameterTable.SamplerColumns.Length, Labels: [], problem.Settings.Origin);

        var rows = new RowBlock(schema.Width);
        for (int chain = 0; chain < chains.Count; chain++)
        {
            var draws = chains[chain].Draws;
            for (int draw = 0; draw < draws.Count; draw++)
                AppendRow(rows, DrawRow(problem, chainNumber: chain + 1, drawNumber: draw + 1, draws[draw]));
        }
        WriteTable(schema, rows, path, format);
    }

    private static double[] DrawRow(FitProblem problem, int chainNumber, int drawNumber, PosteriorDraw draw)
    {
        var values = new double[problem.ParameterCount];
        var dates = new List<double>();
        double logJacobian = 0;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = problem.Parameters[k].ValueAt(draw.Point[k]);
            logJacobian += Math.Log(problem.Parameters[k].Jacobian(draw.Point[k]));
            if (problem.Parameters[k].Origin is not null)
                dates.AddRange(values[k], TimeOfOrigin);
        }

        // The sampler's density is that of the coordinates, and the file gives that of the values.
        double logPosterior = draw.LogDensity - logJacobian;
        return [chainNumber, drawNumber, logPosterior, .. values, .. dates];
    }

    private static void WriteEstimates(FitResult fit, string path, TableFormat format)
    {
        var estimates = fit.Estimation.Estimates;
        bool hasDates = fit.Problem.Parameters.Any(parameter => parameter.Origin is not null);
        Column[] columns =
        [
            new(ParameterTable.NameColumn, ColumnKind.Label),
            new(ParameterTable.ValueColumn),
            new("lower"),
            new("upper"),
            .. hasDates ? DateColumns.Select(DateColumn) : [],
        ];
        string[] names = [.. estimates.Select(estimate => estimate.Name)];
        var schema = new Schema(columns, FirstQuantity: 1, Labels: names, fit.Problem.Settings.Origin);

        var rows = new RowBlock(schema.Width);
        for (int label = 0; label < estimates.Count; label++)
        {
            var estimate = estimates[label];
            double[] numbers = [estimate.Value, estimate.Lower, estimate.Upper];
            double[] dates = fit.OriginOf(estimate.Name) is null ? [] : [.. numbers, TimeOfOrigin];
            AppendRow(rows, [label, .. numbers, .. dates]);
        }
        WriteTable(schema, rows, path, format);
    }

    private static Column DateColumn(string name) => new(name, ColumnKind.Date);

    /// <summary>
    /// An infinite number, such as the end of an open interval, becomes an empty cell. So do the cells past the values.
    /// </summary>
    private static void AppendRow(RowBlock rows, double[] values)
    {
        var cells = rows.Append();
        cells.Fill(double.NaN);
        for (int column = 0; column < values.Length; column++)
            cells[column] = double.IsFinite(values[column]) ? values[column] : double.NaN;
    }

    private static void WriteTable(Schema schema, RowBlock rows, string path, TableFormat format)
    {
        schema.RequireUniqueNames();
        AtomicFile.Write(path, stream =>
        {
            var sink = format.Open(stream, schema);
            sink.Encode(rows);
            sink.Write(rows);
            sink.Finish();
        });
    }
}
