using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes the parts of a document as plain text, with formulas in the syntax of the language.</summary>
internal static class TextDocument
{
    // Both widths are in characters, and suit a wide terminal.
    private const int MaxGridWidth = 120;
    private const int MaxParagraphWidth = 100;

    private const string Indent = "  ";
    private const string ColumnGap = "   ";

    public static string WritePart(DocumentPart part) =>
        part switch
        {
            Heading heading => Underline(heading.Text),
            Paragraph { IsOneLine: true } line => line.Text,
            Paragraph paragraph => Wrap(paragraph.Text),
            Equations equations => WriteEquations(equations),
            Matrix matrix => TryWriteGrid(matrix) ?? WriteEquations(DocumentWriter.ListEntries(matrix)),
            Listing listing => AlignColumns([listing.Header, .. listing.Rows]),
            _ => throw new ArgumentException("A document part of an unknown kind.", nameof(part)),
        };

    private static string Underline(string heading) => heading + "\n" + new string('-', heading.Length);

    private static string Wrap(string paragraph)
    {
        var lines = new List<string>();
        string line = "";
        foreach (string word in paragraph.Split(' '))
        {
            if (line.Length == 0)
            {
                line = word;
            }
            else if (line.Length + 1 + word.Length <= MaxParagraphWidth)
            {
                line += " " + word;
            }
            else
            {
                lines.Add(line);
                line = word;
            }
        }
        lines.Add(line);
        return string.Join('\n', lines);
    }

    private static string WriteEquations(Equations equations)
    {
        int leftWidth = 0;
        foreach (var line in equations.Lines)
            leftWidth = Math.Max(leftWidth, line.Left(TextNotation.Instance).Length);
        return string.Join('\n', equations.Lines.Select(WriteLine));

        string WriteLine(EquationLine line)
        {
            string left = line.Left(TextNotation.Instance).PadRight(leftWidth);
            string right = line.Right(TextNotation.Instance);
            return $"{Indent}{left} {line.Relation} {right}";
        }
    }

    /// <summary>Returns null if the grid would be too wide.</summary>
    private static string? TryWriteGrid(Matrix matrix)
    {
        // This saves printing a large matrix only to find that it does not fit.
        int minColumnWidth = ColumnGap.Length + 1;
        if (matrix.Labels.Count * minColumnWidth > MaxGridWidth)
            return null;

        var rows = new List<string[]>();
        rows.Add([matrix.Name, .. matrix.Labels]);
        for (int row = 0; row < matrix.Cells.Length; row++)
        {
            var cells = matrix.Cells[row].Select(cell => cell?.Invoke(TextNotation.Instance) ?? "0");
            rows.Add([matrix.Labels[row], .. cells]);
        }

        string grid = AlignColumns(rows);
        bool fits = grid.Split('\n').All(line => line.Length <= MaxGridWidth);
        return fits ? grid : null;
    }

    /// <summary>Pads each cell to the width of its column. Rows may differ in length.</summary>
    private static string AlignColumns(List<string[]> rows)
    {
        int[] widths = new int[rows.Max(row => row.Length)];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
                widths[column] = Math.Max(widths[column], row[column].Length);
        }
        return string.Join('\n', rows.Select(WriteRow));

        string WriteRow(string[] row)
        {
            var paddedCells = row.Select((cell, column) => cell.PadRight(widths[column]));
            return (Indent + string.Join(ColumnGap, paddedCells)).TrimEnd();
        }
    }
}
