using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes a document as plain text, or as LaTeX to paste into a paper.</summary>
internal static class DocumentWriter
{
    /// <summary>The most columns that amsmath allows in a matrix by default. A larger matrix becomes a list.</summary>
    public const int MaxTypesetMatrixSize = 10;

    /// <summary>Any format but LaTeX gives text.</summary>
    public static string Write(IEnumerable<DocumentPart> parts, TextFormat format)
    {
        Func<DocumentPart, string> writePart =
            format == TextFormat.Latex ? LatexDocument.WritePart : TextDocument.WritePart;

        // Formulas are printed only at this point, and printing is recursive.
        string document = LargeStack.Run(() => string.Join("\n\n", parts.Select(writePart)) + "\n");
        return format == TextFormat.Latex ? LatexCharacters.DescribeNeeds(document) + document : document;
    }

    /// <summary>Lists the entries of a matrix that are not 0, one on each line.</summary>
    public static Equations ListEntries(Matrix matrix)
    {
        var lines = new List<EquationLine>();
        for (int row = 0; row < matrix.Cells.Length; row++)
        {
            for (int column = 0; column < matrix.Cells[row].Length; column++)
            {
                if (matrix.Cells[row][column] is { } entry)
                    lines.Add(new EquationLine(matrix.CellName(row, column), entry));
            }
        }
        return new Equations(lines);
    }
}
