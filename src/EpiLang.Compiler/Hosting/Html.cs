using System.Net;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Showing;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// Pieces of a web page, with formulas in MathML.
/// All text goes through <see cref="Text"/>, so markup in a model stays text.
/// </summary>
internal static class Html
{
    // The widest matrices that fit the page and a phone, in characters. A wider one becomes a list of its entries.
    private const int MaxMatrixWidth = 100;
    private const int MaxMatrixWidthOnPhone = 36;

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
        return WrappingFormula.Unbroken(MathML.Name(family.Name, subscripts));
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
        static string Row(EquationLine line)
        {
            string[] cells = [line.Left(MathML), MathML.Operator(line.Relation), line.Right(MathML)];
            return TableRow(cells.Select(WrappingFormula.Write));
        }

        return Scrolling($"<table class=\"equations\">\n{string.Concat(equations.Lines.Select(Row))}</table>");
    }

    private static string MatrixOrEntries(Matrix matrix)
    {
        string entries = EquationTable(DocumentWriter.ListEntries(matrix));
        if (matrix.Labels.Count > DocumentWriter.MaxTypesetMatrixSize)
            return entries;

        var cells = matrix.Cells.Select(row => row.Select(cell => cell?.Invoke(MathML) ?? MathML.Number("0")));
        string definition = MathML.Relation(MathML.Name(matrix.Name, []), "=", MathML.Matrix(cells));
        string grid = Scrolling(WrappingFormula.Unbroken(definition));
        return new MathMLElement(definition).Width switch
        {
            <= MaxMatrixWidthOnPhone => grid,
            <= MaxMatrixWidth => $"<div class=\"if-wide\">{grid}</div>\n<div class=\"if-narrow\">{entries}</div>\n",
            _ => entries,
        };
    }

    private static string TableRow(IEnumerable<string> cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<td>{cell}</td>"))}</tr>\n";

    /// <summary>A box that scrolls sideways where the page is too narrow.</summary>
    private static string Scrolling(string content) => $"<div class=\"wide\">{content}</div>\n";
}
