using EpiLang.Runtime.Tables.Formats;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>Walks those rows of another cursor that pass a test.</summary>
internal sealed class FilteredCursor(RowCursor rows, Func<RowCursor, bool> keep) : RowCursor
{
    public override int Line => rows.Line;

    public override int CellCount => rows.CellCount;

    public override Diagnostic? Warning => rows.Warning;

    public override ReadOnlySpan<char> this[int column] => rows[column];

    public override bool MoveNext()
    {
        while (rows.MoveNext())
        {
            if (keep(rows))
                return true;
        }
        return false;
    }

    public override bool IsStoredNumber(int column) => rows.IsStoredNumber(column);

    public override void Dispose() => rows.Dispose();
}
