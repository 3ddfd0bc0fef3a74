using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes the parts of a document as LaTeX, to paste into a paper that uses amsmath.</summary>
internal static class LatexDocument
{
    private static LatexNotation Latex => LatexNotation.Instance;

    public static string WritePart(DocumentPart part) =>
        part switch
        {
            Heading heading => LatexNotation.Command("subsection*", LatexNotation.Escape(heading.Text)),
            Paragraph paragraph => LatexNotation.Escape(paragraph.Text),
            Equations equations => WriteEquations(equations),
            Matrix matrix => WriteMatrix(matrix),
            Listing listing => WriteListing(listing),
            _ => throw new ArgumentException("A document part of an unknown kind.", nameof(part)),
        };

    private static string WriteEquations(Equations equations)
    {
        var lines = equations.Lines.Select(WriteEquationLine);
        return LatexNotation.Environment("align*", string.Join(LatexNotation.RowBreak, lines));
    }

    private static string WriteEquationLine(EquationLine line)
    {
        string relation = Latex.Operator(line.Relation).TrimStart();
        return $"  {line.Left(Latex)} &{relation}{line.Right(Latex)}";
    }

    private static string WriteMatrix(Matrix matrix)
    {
        if (matrix.Labels.Count > DocumentWriter.MaxTypesetMatrixSize)
            return WriteEquations(DocumentWriter.ListEntries(matrix));

        var cells = matrix.Cells.Select(row => row.Select(cell => cell?.Invoke(Latex) ?? "0"));
        string definition = $"{matrix.Name} = {Latex.Matrix(cells)}";
        return string.Join('\n', @"\[", definition, @"\]");
    }

    private static string WriteListing(Listing listing)
    {
        string leftAlignedColumns = new('l', listing.Header.Length);
        string opening = @"\begin{tabular}" + LatexNotation.Group(leftAlignedColumns);
        string header = WriteListingRow(listing.Header) + @" \hline";
        string body = string.Join('\n', listing.Rows.Select(WriteListingRow));
        return string.Join('\n', opening, header, body, @"\end{tabular}");
    }

    // The braces keep a cell that starts with [ or * from being read as part of the \\ before it.
    private static string WriteListingRow(string[] cells)
    {
        var groups = cells.Select(cell => LatexNotation.Group(LatexNotation.Escape(cell)));
        return "  " + string.Join(" & ", groups) + @" \\";
    }
}
