using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>A sheet of an .xls file, the binary format of Excel before 2007.</summary>
internal sealed class XlsSheet(string path, Func<Stream> open, int position, string name, bool isHidden) : TableSource
{
    private ILookup<int, XlsErrorCells.ErrorCell>? errors;

    public override CellLayout Layout => CellLayout.Sheet;

    public override string SheetName => name;

    public override bool IsHidden => isHidden;

    public static List<TableSource> ListSheets(string path, Func<Stream> open)
    {
        using var stream = open();
        using var reader = CreateReader(path, stream);
        var sheets = new List<TableSource>();
        for (int position = 0; position < reader.ResultsCount; position++)
        {
            bool isHidden = reader.VisibleState is "hidden" or "veryhidden";
            sheets.Add(new XlsSheet(path, open, position, reader.Name, isHidden));
            reader.NextResult();
        }
        return sheets;
    }

    public override RowCursor OpenRows()
    {
        var stream = open();
        try
        {
            errors ??= XlsErrorCells.Read(stream, position);
            stream.Position = 0;
            var reader = CreateReader(path, stream);
            for (int skipped = 0; skipped < position; skipped++)
                reader.NextResult();
            return new Cursor(path, reader, errors);
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            stream.Dispose();
            throw WorkbookErrors.Damaged(path);
        }
    }

    /// <summary>The reader closes the stream when it is disposed.</summary>
    private static IExcelDataReader CreateReader(string path, Stream stream)
    {
        // ExcelDataReader needs the legacy code pages.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return ExcelReaderFactory.CreateReader(stream);
        }
        catch (InvalidPasswordException)
        {
            throw WorkbookErrors.HasPassword(path);
        }
    }

    private static List<MergedRange> MergesOf(IExcelDataReader reader)
    {
        var ranges = (reader.MergeCells ?? []).Select(range => new MergedRange(
            range.FromColumn,
            FirstLine: range.FromRow + 1,
            LastLine: range.ToRow + 1
        ));
        return [.. ranges.OrderBy(range => range.FirstLine)];
    }

    private sealed class Cursor(string path, IExcelDataReader reader, ILookup<int, XlsErrorCells.ErrorCell> errors)
        : SheetCursor(path, MergesOf(reader))
    {
        /// <summary>ExcelDataReader puts a time without a date on the last days of 1899.</summary>
        private const int FirstYear = 1900;

        private int line;

        public override int Line => line;

        public override void Dispose() => reader.Dispose();

        protected override bool ReadRow(SheetRow cells)
        {
            if (!reader.Read())
                return false;

            line++;
            for (int column = 0; column < reader.FieldCount; column++)
                cells[column] = ReadCell(column);
            foreach (var error in errors[line])
                cells[error.Column] = new SheetCell(error.Text);
            return true;
        }

        private SheetCell ReadCell(int column) =>
            reader.GetValue(column) switch
            {
                null => SheetCell.Empty,
                bool truth => SheetCell.OfBoolean(truth),
                DateTime { Year: < FirstYear } time => SheetCell.OfTime(time.TimeOfDay),
                DateTime date => SheetCell.OfDate(date),
                TimeSpan duration => SheetCell.OfTime(duration),
                IFormattable number => SheetCell.OfNumber(number),
                var text => SheetCell.OfText(text.ToString() ?? ""),
            };
    }
}
