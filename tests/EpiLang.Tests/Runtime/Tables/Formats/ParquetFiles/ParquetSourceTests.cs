using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Formats.ParquetFiles;
using EpiLang.Runtime.Tables.Writing;
using static EpiLang.Tests.Runtime.Tables.Formats.StoredTables;

namespace EpiLang.Tests.Runtime.Tables.Formats.ParquetFiles;

public sealed class ParquetSourceTests
{
    [Fact]
    public void WhatEpiLangWritesIsReadBack()
    {
        Column[] columns =
        [
            new("run", ColumnKind.Integer),
            new("scenario", ColumnKind.Label),
            new("date", ColumnKind.Date),
            new("I"),
        ];
        var block = new RowBlock(columns.Length);
        new double[] { 1, 1, 0, 0.1 }.CopyTo(block.Append());
        new double[] { 2, 0, 31, double.NaN }.CopyTo(block.Append());
        using var file = new MemoryStream();
        var sink = ParquetSink.Open(
            file,
            new Schema(columns, FirstQuantity: 3, ["base", "closed"], new DateOnly(2020, 3, 1))
        );
        sink.Write(block);
        sink.Finish();

        var rows = RowsOf(Open(file.ToArray()));

        Assert.Equal(["1: run|scenario|date|I", "2: =1|closed|2020-03-01|=0.1", "3: =2|base|2020-04-01|"], rows);
    }

    /// <summary>
    /// Arrow's C++ library, which pandas and R use, wrote the file. Its columns are a dictionary of strings, times in
    /// Europe/Berlin from 23:00 UTC on 29 February, decimals, lists, single floats with a NaN, and durations.
    /// </summary>
    [Fact]
    public void WhatArrowWritesIsRead()
    {
        string[] expected =
        [
            "1: cat|berlin|dec|list|f|dur",
            "2: y|2020-03-01|=12|#NESTED-PARQUET-COLUMN|=0.1|#PARQUET-DURATION",
            "3: x|||#NESTED-PARQUET-COLUMN||",
            "4: y|2020-03-01T01:00:00|=-1.25|#NESTED-PARQUET-COLUMN||#PARQUET-DURATION",
        ];

        Assert.Equal(expected, RowsOf(Open(ReadSample("arrow.parquet"))));
    }

    [Fact]
    public void TextThatStartsLikeParquetIsNotRecognised()
    {
        Assert.True(ParquetSource.Recognises(ReadSample("arrow.parquet")));
        Assert.False(ParquetSource.Recognises("PAR1,PAR2\n1,2"u8));
        Assert.False(ParquetSource.Recognises("PAR1\n1"u8));
    }

    [Fact]
    public void AnUnfinishedFileIsRefused()
    {
        byte[] bytes = ReadSample("arrow.parquet")[..^20];

        AssertFails("EPI0603", () => RowsOf(Open(bytes)), "unfinished");
    }

    [Fact]
    public void MetadataWithoutAnEndAreRefused()
    {
        // The metadata end with a zero, before their length and the closing "PAR1".
        byte[] bytes = ReadSample("arrow.parquet");
        bytes[^9] = 0xF5;

        AssertFails("EPI0603", () => RowsOf(Open(bytes)), "damaged");
    }

    private static TableSource Open(byte[] bytes) => ParquetSource.Open("runs.parquet", () => new MemoryStream(bytes));
}
