using System.Globalization;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>Reads the name of a cell in a sheet, such as "AB12".</summary>
internal static class CellNames
{
    private const int LetterCount = 26;

    /// <summary>Excel's last column is XFD.</summary>
    private const int MaxLetters = 3;

    /// <summary>The column, from 0.</summary>
    public static int ColumnOf(string name)
    {
        int column = 0;
        int length = 0;
        for (; length < name.Length && char.IsAsciiLetter(name[length]); length++)
            column = column * LetterCount + (char.ToUpperInvariant(name[length]) - 'A' + 1);

        if (length is 0 or > MaxLetters)
            throw new InvalidDataException("The name of a cell has no column.");

        return column - 1;
    }

    /// <summary>The row, from 1, or 0 if the name is that of a whole column.</summary>
    public static int LineOf(string name)
    {
        int start = name.AsSpan().IndexOfAnyInRange('0', '9');
        return start < 0 ? 0 : int.Parse(name.AsSpan(start), CultureInfo.InvariantCulture);
    }
}
