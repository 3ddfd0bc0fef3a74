namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Takes the rows of a result. Each block goes through <see cref="Encode"/> and then <see cref="Write"/>, and
/// <see cref="Finish"/> follows the last one. <see cref="TableFormats.Open"/> chooses the sink for a file.
/// </summary>
internal interface ITableSink
{
    /// <summary>Does the work that does not depend on the order of blocks. Several threads call it at once.</summary>
    void Encode(RowBlock block) { }

    /// <summary>Takes the encoded blocks one at a time, in order. The caller may then reuse the block.</summary>
    void Write(RowBlock block);

    /// <summary>Writes whatever is still held back, and what ends the table.</summary>
    void Finish() { }
}
