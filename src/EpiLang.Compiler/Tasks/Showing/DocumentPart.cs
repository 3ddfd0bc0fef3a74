using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Mathematics that can be printed in any notation.</summary>
internal delegate string Formula(Notation notation);

/// <summary>A piece of a document for a reader, which can be written as text, LaTeX or HTML.</summary>
internal abstract record DocumentPart;

/// <summary>The title of a section.</summary>
internal sealed record Heading(string Text) : DocumentPart;

/// <summary>Prose without markup.</summary>
internal sealed record Paragraph(string Text) : DocumentPart
{
    /// <summary>Whether plain text keeps it on one line, however long, so that a script can pick it out.</summary>
    public bool IsOneLine { get; init; }
}

/// <summary>Lines that are aligned at their relation signs.</summary>
internal sealed record Equations(IReadOnlyList<EquationLine> Lines) : DocumentPart
{
    public Equations(Formula left, Formula right, string relation = "=")
        : this([new EquationLine(left, right, relation)]) { }
}

/// <summary>One line of the form "left = right", or with another relation.</summary>
internal sealed record EquationLine(Formula Left, Formula Right, string Relation = "=");

/// <summary>A square matrix of formulas.</summary>
/// <param name="Name">The matrix's symbol, such as J.</param>
/// <param name="Labels">The names of the rows, which are also those of the columns.</param>
/// <param name="Cells">The entries, row by row, with null for 0.</param>
/// <param name="CellName">Names the entry at a row and a column, for when there is no room for a grid.</param>
internal sealed record Matrix(
    string Name,
    IReadOnlyList<string> Labels,
    Formula?[][] Cells,
    Func<int, int, Formula> CellName
) : DocumentPart;

/// <summary>A table of plain text.</summary>
internal sealed record Listing(string[] Header, IReadOnlyList<string[]> Rows) : DocumentPart;
