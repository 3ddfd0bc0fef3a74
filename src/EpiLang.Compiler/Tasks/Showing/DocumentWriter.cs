using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Passages as plain text, or as LaTeX to paste into a paper.</summary>
internal static class DocumentWriter
{
    public const int WidestTypesetMatrix = 10;

    private const int WidestGrid = 120,
        WidestParagraph = 100;

    /// <summary>As LaTeX if that is the format, and otherwise as text.</summary>
    public static string Write(IEnumerable<DocumentPart> passages, TextFormat? format) =>
        LargeStack.Run(() =>
            string.Join(
                "\n\n",
                passages.Select(passage => format == TextFormat.Latex ? AsLatex(passage) : AsText(passage))
            ) + "\n"
        );

    public static Equations Entries(Matrix matrix) =>
        new([
            .. matrix
                .Cells.SelectMany(
                    (row, r) =>
                        row.Select((cell, c) => cell is null ? null : new EquationLine(matrix.CellName(r, c), cell))
                )
                .OfType<EquationLine>(),
        ]);

    public static string Aligned(IReadOnlyList<string[]> rows, string indent = "  ")
    {
        int[] widths =
        [
            .. Enumerable
                .Range(0, rows.Select(row => row.Length).DefaultIfEmpty().Max())
                .Select(c => rows.Max(row => row.ElementAtOrDefault(c)?.Length ?? 0)),
        ];
        return string.Join(
            '\n',
            rows.Select(row =>
                (indent + string.Join("   ", row.Select((cell, c) => cell.PadRight(widths[c])))).TrimEnd()
            )
        );
    }

    private static string AsText(DocumentPart passage)
    {
        var text = TextNotation.Instance;
        switch (passage)
        {
            case Heading heading:
                return $"{heading.Text}\n{new string('-', heading.Text.Length)}";
            case Paragraph paragraph:
                return Wrapped(paragraph.Text);
            case Equations equations:
                int width = equations.Lines.Select(line => line.Left(text).Length).DefaultIfEmpty().Max();
                return string.Join(
                    '\n',
                    equations.Lines.Select(line =>
                        $"  {line.Left(text).PadRight(width)} {line.Relation} {line.Right(text)}"
                    )
                );
            case Matrix matrix:
                string? grid =
                    matrix.Labels.Count > WidestGrid / 4
                        ? null
                        : Aligned([
                            [matrix.Name, .. matrix.Labels],
                            .. matrix.Cells.Select(
                                (row, r) =>
                                    (string[])[matrix.Labels[r], .. row.Select(cell => cell?.Invoke(text) ?? "0")]
                            ),
                        ]);
                return grid is not null && grid.Split('\n').All(line => line.Length <= WidestGrid)
                    ? grid
                    : AsText(Entries(matrix));
            default:
                return Aligned([((Listing)passage).Header, .. ((Listing)passage).Rows]);
        }
    }

    private static string AsLatex(DocumentPart passage)
    {
        var latex = LatexNotation.Instance;
        static string Row(string[] cells) =>
            "  " + string.Join(" & ", cells.Select(cell => $"{{{LatexNotation.Escape(cell)}}}")) + @" \\";
        return passage switch
        {
            Heading heading => $"\\subsection*{{{LatexNotation.Escape(heading.Text)}}}",
            Paragraph paragraph => LatexNotation.Escape(paragraph.Text),
            Equations equations =>
                $"\\begin{{align*}}\n{string.Join(" \\\\\n", equations.Lines.Select(line => $"  {line.Left(latex)} &{latex.Operator(line.Relation).TrimStart()}{line.Right(latex)}"))}\n\\end{{align*}}",
            Matrix { Labels.Count: > WidestTypesetMatrix } matrix => AsLatex(Entries(matrix)),
            Matrix matrix =>
                $"\\[\n{matrix.Name} = {latex.Matrix(matrix.Cells.Select(row => row.Select(cell => cell?.Invoke(latex) ?? "0")))}\n\\]",
            Listing table =>
                $"\\begin{{tabular}}{{{new string('l', table.Header.Length)}}}\n{Row(table.Header)} \\hline\n{string.Join('\n', table.Rows.Select(Row))}\n\\end{{tabular}}",
            _ => throw new ArgumentException("A passage of an unknown kind.", nameof(passage)),
        };
    }

    private static string Wrapped(string text)
    {
        var lines = new List<string> { "" };
        foreach (string word in text.Split(' '))
        {
            if (lines[^1].Length > 0 && lines[^1].Length + word.Length >= WidestParagraph)
                lines.Add("");
            lines[^1] += (lines[^1].Length > 0 ? " " : "") + word;
        }
        return string.Join('\n', lines);
    }
}
