using System.IO.Compression;
using System.Text;
using CsCheck;
using EpiLang.Runtime.Tables.Formats;
using EpiLang.Runtime.Tables.Formats.Delimited;
using static EpiLang.Tests.Support.ShownData;

namespace EpiLang.Tests.Runtime.Tables.Formats.Delimited;

public class TextSourceTests
{
    private static readonly string[] ThreeDays = ["2020-03-01,1", "2020-03-03,7", "2020-03-05,3"];

    [Theory]
    [InlineData("ward,date,cases\nA,2020-03-01,1\n#2,2020-03-03,7\nB,2020-03-05,3")]
    [InlineData("date\tnote\tcases\n2020-03-01\t\"\t1\n2020-03-03\t\"\t7\n2020-03-05\ty\t3")]
    [InlineData("date,a,b,cases\n2020-03-01,x,y,1\n2020-03-03,\",\",7\n2020-03-05,x,y,3")]
    [InlineData("date,note,cases\n2020-03-01,5\" pipe,1\n2020-03-03,6\" pipe,7\n2020-03-05,y,3")]
    [InlineData("date,note,cases\n2020-03-01,said \"yes, twice\",1\n2020-03-03,,7\n2020-03-05,y,3")]
    [InlineData("date,note,cases\n2020-03-01,\"see\n#2 below\",1\n2020-03-03,,7\n2020-03-05,y,3")]
    [InlineData("date,note,cases\r\n2020-03-01,\"a, \"\"b\"\"\r\n\r\nc\",1\r\n2020-03-03,,7\r\n2020-03-05,y,3")]
    [InlineData("date,cases,note\n2020-03-01,1,\"a\nb, c, d\"\n2020-03-03,7,\n2020-03-05,3,")]
    [InlineData("# a \"note\n#,date,cases\n1,2020-03-01,1\n2,2020-03-03,7\n3,2020-03-05,3")]
    [InlineData("date,cases\n#date,#affected\n2020-03-01,1\n2020-03-03,7\n2020-03-05,3\nSource: ONS, 2020, table 3")]
    public void Quotation_marks_and_hashes_lose_no_row(string table)
    {
        var shown = Show(CasesModel(), table);

        Assert.Equal(ThreeDays, shown.Rows());
        Assert.Empty(shown.Warnings());
    }

    [Theory]
    [InlineData("date,cases\n2020-03-01,1\n#2020-03-03,7")]
    [InlineData("ward,date,cases\nA,2020-03-01,1\n#B,2020-03-03,7")]
    public void A_row_that_is_commented_out_is_skipped_with_a_warning(string table)
    {
        var shown = Show(CasesModel(), table);

        Assert.Equal(["2020-03-01,1"], shown.Rows());
        Assert.Contains("d.csv:3: warning EPI0605: skipped 1 row", Assert.Single(shown.Warnings()));
    }

    [Theory]
    [InlineData("2020-03-01,\"a,1\n2020-03-03,b,7\n2020-03-05,c,3")]
    [InlineData("2020-03-01,\"a,1\n2020-03-03,b\",7\n2020-03-05,c,3")]
    public void A_stray_quotation_mark_is_refused(string rows) =>
        Show(CasesModel(), $"date,note,cases\n{rows}").AssertRefused("d.csv:2", "does not close");

    [Fact]
    public void Any_cells_come_back_from_RFC_4180_quoting()
    {
        var note = Gen.String[Gen.Char["ab,;\"\n# é"], 0, 12].Select(text => $"<{text}>");
        using var scratch = new Scratch();

        note.Array[1, 8]
            .Sample(
                notes =>
                {
                    var lines = notes.Select((text, k) => $"{k},\"{text.Replace("\"", "\"\"")}\",{k}");
                    string path = scratch.Write("d.csv", "sep=,\nt,note,n\n" + string.Join("\r\n", lines));

                    var rows = RowCursor.Rows(TextSource.Open(InputFile.Open(path)).OpenRows).Skip(1);

                    Assert.Equal(notes, rows.Select(row => row[1]));
                },
                seed: "0000000000a1",
                iter: 300,
                threads: 1
            );
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void An_accent_at_the_end_of_a_long_file_is_decoded(string encoding)
    {
        // Rows of 13 characters put line breaks and accents across the ends of the reader's blocks.
        string otherRows = string.Concat(Enumerable.Repeat("1,Mittes,10\r\n", 20_000));
        string lastRows = string.Concat(Enumerable.Range(1, 5000).Select(t => $"{t},Süd,2\r\n"));
        byte[] table = Encoding.GetEncoding(encoding).GetBytes($"t,site,cases\r\n{otherRows}{lastRows}9999,Süd,-1");

        var shown = Show(CasesModel(from: "0"), table, "--where site=Süd");

        Assert.Equal(5000, shown.Rows().Length);
        Assert.Contains("d.csv:25002:", Assert.Single(shown.Warnings()));
    }

    [Fact]
    public void A_file_in_gzip_is_read_whatever_its_name()
    {
        byte[] joined = [.. Gzip("date,cases\n2020-03-01,1\n"), .. Gzip("2020-03-03,7\n2020-03-05,3\n")];

        Assert.Equal(ThreeDays, Show(CasesModel(), joined).Rows());
    }

    [Fact]
    public void A_file_in_gzip_that_was_cut_short_is_refused()
    {
        byte[] whole = Gzip("t,cases\n" + string.Concat(Enumerable.Range(1, 3000).Select(t => $"{t},{t * t}\n")));

        Show(CasesModel(from: "0"), whole[..(whole.Length / 2)]).AssertRefused("cut short");
    }

    [Fact]
    public void A_file_past_the_limit_is_refused_unread()
    {
        using var scratch = new Scratch();
        using (var file = File.Create(scratch["large.csv"]))
            file.SetLength((InputFile.MaxMegabytes + 1L) << 20);

        ShowFile(CasesModel(), scratch["large.csv"]).AssertRefused("the limit of 4,000 MB");
    }

    [Fact]
    public void The_Parquet_that_a_run_writes_is_read_as_data()
    {
        using var scratch = new Scratch();
        var run = EpiModel.Parse("output cases = 3 * t\nsimulate from = 2020-03-01, to = 2, every = 1");
        run.RunToFile(scratch["run.parquet"]);

        var shown = ShowFile(CasesModel(), scratch["run.parquet"]);

        Assert.Equal(["2020-03-01,0", "2020-03-02,3", "2020-03-03,6"], shown.Rows());
    }

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }
}
