using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Writing;

internal enum TableFormat
{
    Csv,
    Tsv,
    Json,
    Parquet,
}

internal static class TableFormats
{
    public static TableFormat? Find(string name) =>
        name.TrimStart('.').ToUpperInvariant() switch
        {
            "CSV" => TableFormat.Csv,
            "TSV" => TableFormat.Tsv,
            "JSON" => TableFormat.Json,
            "PARQUET" => TableFormat.Parquet,
            _ => null,
        };

    public static TableFormat OfFile(string path) =>
        Find(Path.GetExtension(path))
        ?? throw InputErrors.BadOption(
            $"'{path}' does not say which format to write",
            "end its name with .csv, .tsv, .json or .parquet"
        );

    public static ITableSink Open(this TableFormat format, Stream stream, Schema schema) =>
        format == TableFormat.Parquet ? ParquetSink.Open(stream, schema) : new TextSink(stream, schema, format);
}
