using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using EpiLang.Cli.Pictures;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Showing;

namespace EpiLang.Cli.Reports;

/// <summary>The pieces of a report. Every text goes through <see cref="Text"/>, so markup in a model stays text.</summary>
internal static partial class Html
{
    private const int WidestLine = 150;

    private static readonly MathMLNotation Math = MathMLNotation.Instance;

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Paragraph(string text) => $"<p>{Text(text)}</p>\n";

    public static string Formula(Formula formula) => $"<math displaystyle=\"true\">{formula(Math)}</math>";

    /// <summary>The cells are HTML already.</summary>
    public static string Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        $"<div class=\"wide\"><table>\n<thead><tr>{string.Concat(header.Select(cell => $"<th>{Text(cell)}</th>"))}</tr></thead>\n"
        + $"{string.Concat(rows.Select(row => $"<tr>{string.Concat(row.Select(cell => $"<td>{cell}</td>"))}</tr>\n"))}</table></div>\n";

    public static string Of(IEnumerable<DocumentPart> passages) => string.Concat(passages.Select(Of));

    // As an image, an SVG can run nothing, and its ids cannot clash with another's.
    public static string Image(string svg, string description, string attributes = "") =>
        $"<img alt=\"{Text(description)}\" {attributes}src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}\">\n";

    /// <summary>Each panel is a picture of its own, so that they wrap on a narrow screen.</summary>
    public static string Figures(IEnumerable<Figure> figures) =>
        $"<div class=\"figures\">\n{string.Concat(figures.SelectMany(figure => figure.Panels.Select(panel =>
        Image(new FigurePainter(figure with { Title = "", Panels = [panel] }, compact: true).Svg(), $"{panel.YLabel} against {panel.XLabel}"))))}</div>\n";

    private static string Of(DocumentPart passage) =>
        passage switch
        {
            Heading heading => $"<h3>{Text(heading.Text)}</h3>\n",
            Paragraph paragraph => Paragraph(paragraph.Text),
            Equations equations => Wide(
                equations.Lines.Select(line => Length(line.Right)).DefaultIfEmpty().Max(),
                $"<table class=\"equations\">\n{string.Concat(equations.Lines.Select(line =>
            $"<tr><td>{Formula(line.Left)}</td><td>{Formula(notation => notation.Operator(line.Relation))}</td><td>{Formula(line.Right)}</td></tr>\n"))}</table>"
            ),
            Matrix matrix when matrix.Labels.Count > DocumentWriter.WidestTypesetMatrix || Width(matrix) > WidestLine =>
                Of(DocumentWriter.Entries(matrix)),
            Matrix matrix => Wide(
                Width(matrix),
                Formula(_ =>
                    Math.Relation(
                        Math.Name(matrix.Name, []),
                        "=",
                        Math.Matrix(
                            matrix.Cells.Select(row => row.Select(cell => cell?.Invoke(Math) ?? Math.Number("0")))
                        )
                    )
                )
            ),
            Listing listing => Table(listing.Header, listing.Rows.Select(row => row.Select(Text))),
            _ => throw new ArgumentException("A passage of an unknown kind.", nameof(passage)),
        };

    private static int Length(Formula? formula) =>
        formula is null ? 1 : Tag().Replace(formula(Math), "").Length * 3 / 2;

    private static int Width(Matrix matrix) =>
        Enumerable.Range(0, matrix.Labels.Count).Sum(column => matrix.Cells.Max(row => Length(row[column])) + 3);

    private static string Wide(int length, string content) =>
        $"<div class=\"wide{(length > WidestLine * 2 / 3 ? " long" : "")}\">{content}</div>\n";

    [GeneratedRegex("<[^>]*>|#[0-9]+;")]
    private static partial Regex Tag();
}
