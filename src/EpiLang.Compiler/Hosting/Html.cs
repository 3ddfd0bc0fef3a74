using System.Net;
using System.Text.RegularExpressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Showing;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// Pieces of a web page, with formulas in MathML.
/// All text goes through <see cref="Text"/>, so markup in a model stays text.
/// </summary>
internal static partial class Html
{
    // Widths are counted in the characters that would fill the same room.
    private const int MaxMatrixWidth = 150;
    private const int WidthSetInSmallType = 100;
    private const int GapBetweenColumns = 3;

    private static readonly MathMLNotation MathML = MathMLNotation.Instance;

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Paragraph(string text) => $"<p>{Text(text)}</p>\n";

    /// <summary>A table whose header is text, and whose cells are HTML already.</summary>
    public static string Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        string headings = string.Concat(header.Select(heading => $"<th>{Text(heading)}</th>"));
        string body = string.Concat(rows.Select(TableRow));
        return $"<div class=\"wide\"><table>\n<thead><tr>{headings}</tr></thead>\n{body}</table></div>\n";
    }

    public static string TableOfText(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        Table(header, rows.Select(row => row.Select(Text)));

    /// <summary>A family's name as a paper would print it, with its dimensions as subscripts.</summary>
    public static string Name(FamilyOutline family)
    {
        string[] subscripts = [.. family.Dimensions.Select(dimension => MathML.Words(dimension.Name))];
        return Math(MathML.Name(family.Name, subscripts));
    }

    public static string Document(IEnumerable<DocumentPart> parts) => string.Concat(parts.Select(Part));

    private static string Part(DocumentPart part) =>
        part switch
        {
            Heading heading => $"<h3>{Text(heading.Text)}</h3>\n",
            Paragraph paragraph => Paragraph(paragraph.Text),
            Equations equations => EquationTable(equations),
            Matrix matrix => MatrixOrEntries(matrix),
            Listing listing => TableOfText(listing.Header, listing.Rows),
            _ => throw new ArgumentException("A part of an unknown kind.", nameof(part)),
        };

    private static string EquationTable(Equations equations)
    {
        static string Row(EquationLine line) =>
            TableRow([Math(line.Left(MathML)), Math(MathML.Operator(line.Relation)), Math(line.Right(MathML))]);

        int width = equations.Lines.Select(line => WidthOf(line.Right)).DefaultIfEmpty().Max();
        return Scrolling($"<table class=\"equations\">\n{string.Concat(equations.Lines.Select(Row))}</table>", width);
    }

    private static string MatrixOrEntries(Matrix matrix)
    {
        if (matrix.Labels.Count > DocumentWriter.MaxTypesetMatrixSize || WidthOf(matrix) > MaxMatrixWidth)
            return EquationTable(DocumentWriter.ListEntries(matrix));

        var cells = matrix.Cells.Select(row => row.Select(cell => cell?.Invoke(MathML) ?? MathML.Number("0")));
        string definition = MathML.Relation(MathML.Name(matrix.Name, []), "=", MathML.Matrix(cells));
        return Scrolling(Math(definition), WidthOf(matrix));
    }

    private static string Math(string mathML) => $"<math displaystyle=\"true\">{mathML}</math>";

    private static string TableRow(IEnumerable<string> cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<td>{cell}</td>"))}</tr>\n";

    /// <summary>A box that scrolls sideways where the page is too narrow.</summary>
    private static string Scrolling(string content, int width) =>
        $"<div class=\"{(width > WidthSetInSmallType ? "wide long" : "wide")}\">{content}</div>\n";

    private static int WidthOf(Matrix matrix)
    {
        int ColumnWidth(int column) => matrix.Cells.Max(row => WidthOf(row[column])) + GapBetweenColumns;
        return Enumerable.Range(0, matrix.Labels.Count).Sum(ColumnWidth);
    }

    // The spacing around operators adds about a half to the visible characters. An empty cell shows a 0.
    private static int WidthOf(Formula? formula) =>
        formula is null ? 1 : TagOrEntity().Replace(formula(MathML), "").Length * 3 / 2;

    [GeneratedRegex("<[^>]*>|#[0-9]+;")]
    private static partial Regex TagOrEntity();
}
