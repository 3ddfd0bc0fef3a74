using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>The formats in which a result can be written. Shard manifests store these names.</summary>
internal enum TableFormat
{
    Csv,
    Tsv,
    Json,
    Parquet,
}

/// <summary>
/// Connects each output format to its file extension and its sink. A new format needs a member of
/// <see cref="TableFormat"/>, a mention in each method here, and either a <see cref="TextLayout"/> or an
/// <see cref="ITableSink"/> of its own. To be merged from shards, it also needs a reader in <c>ShardSet</c>. The help
/// of the commands that write tables lists the extensions too.
/// </summary>
internal static class TableFormats
{
    /// <summary>The format with this name or file extension, or null if there is none.</summary>
    public static TableFormat? Find(string name) =>
        name.TrimStart('.').ToUpperInvariant() switch
        {
            "CSV" => TableFormat.Csv,
            "TSV" => TableFormat.Tsv,
            "JSON" => TableFormat.Json,
            "PARQUET" => TableFormat.Parquet,
            _ => null,
        };

    /// <summary>
    /// The format that the ending of the name gives. A stream such as /dev/stdout needs none, and then takes
    /// <paramref name="ofStream"/>.
    /// </summary>
    public static TableFormat OfFile(string path, TableFormat ofStream = TableFormat.Csv)
    {
        if (Find(Path.GetExtension(path)) is { } format)
            return format;
        if (Destination.Of(path).IsStream)
            return ofStream;

        throw InputErrors.BadOption(
            $"'{path}' does not say which format to write",
            "end its name with .csv, .tsv, .json or .parquet"
        );
    }

    public static bool IsText(this TableFormat format) =>
        format is TableFormat.Csv or TableFormat.Tsv or TableFormat.Json;

    /// <summary>The sink that writes rows with these columns to the stream.</summary>
    public static ITableSink Open(this TableFormat format, Stream stream, Schema schema) =>
        format switch
        {
            TableFormat.Csv => new TextSink(stream, schema, TextLayout.Delimited(schema, ',')),
            TableFormat.Tsv => new TextSink(stream, schema, TextLayout.Delimited(schema, '\t')),
            TableFormat.Json => new TextSink(stream, schema, TextLayout.Json(schema)),
            TableFormat.Parquet => ParquetSink.Open(stream, schema),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
}
