using EpiLang.Runtime.Files;
using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Inference.Results;

/// <summary>Saves a fit's draws, or else its estimates, in the forms that <see cref="ParameterTable"/> reads.</summary>
internal static class FitFile
{
    public static void Write(FitResult fit, string path, TableFormat format)
    {
        if (format == TableFormat.Json)
            AtomicFile.WriteText(path, Json.Serialize(FitJson.SummaryWithDraws(fit)));
        else if (fit.Estimation.IsSampled)
            WriteDraws(fit.Problem, fit.Estimation.Chains, path, format);
        else
            WriteEstimates(fit.Estimation.Estimates, path, format);
    }

    private static void WriteDraws(FitProblem problem, IReadOnlyList<Chain> chains, string path, TableFormat format)
    {
        var names = ParameterTable.SamplerColumns.Concat(problem.Parameters.Select(parameter => parameter.Name));
        Column[] columns = [.. names.Select(name => new Column(name))];
        var schema = new Schema(columns, FirstQuantity: ParameterTable.SamplerColumns.Length, Labels: [], Origin: null);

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
        double logJacobian = 0;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = problem.Parameters[k].ValueAt(draw.Point[k]);
            logJacobian += Math.Log(problem.Parameters[k].Jacobian(draw.Point[k]));
        }

        // The sampler's density is that of the coordinates, and the file gives that of the values.
        double logPosterior = draw.LogDensity - logJacobian;
        return [chainNumber, drawNumber, logPosterior, .. values];
    }

    private static void WriteEstimates(IReadOnlyList<Estimate> estimates, string path, TableFormat format)
    {
        Column[] columns =
        [
            new(ParameterTable.NameColumn, ColumnKind.Label),
            new(ParameterTable.ValueColumn),
            new("lower"),
            new("upper"),
        ];
        string[] names = [.. estimates.Select(estimate => estimate.Name)];
        var schema = new Schema(columns, FirstQuantity: 1, Labels: names, Origin: null);

        var rows = new RowBlock(schema.Width);
        for (int label = 0; label < estimates.Count; label++)
        {
            var estimate = estimates[label];
            AppendRow(rows, [label, estimate.Value, estimate.Lower, estimate.Upper]);
        }
        WriteTable(schema, rows, path, format);
    }

    /// <summary>An infinite number, such as the end of an open interval, becomes an empty cell.</summary>
    private static void AppendRow(RowBlock rows, double[] values)
    {
        var cells = rows.Append();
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
