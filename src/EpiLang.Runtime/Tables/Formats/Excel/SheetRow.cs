namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>The cells of one row of a sheet, up to the last that is filled. They may be set in any order.</summary>
internal sealed class SheetRow
{
    private readonly List<SheetCell> cells = [];

    public int Count => cells.Count;

    public int FirstFilledColumn => cells.FindIndex(cell => !cell.IsEmpty);

    public SheetCell this[int column]
    {
        get => column < cells.Count ? cells[column] : SheetCell.Empty;
        set
        {
            if (value.IsEmpty)
                return;

            while (cells.Count <= column)
                cells.Add(SheetCell.Empty);
            cells[column] = value;
        }
    }

    public void Clear() => cells.Clear();
}
