using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Mathematics that any notation can write.</summary>
internal delegate string Formula(Notation notation);

/// <summary>A piece of an explanation, which is written as text, LaTeX or HTML.</summary>
internal abstract record DocumentPart;

internal sealed record Heading(string Text) : DocumentPart;

internal sealed record Paragraph(string Text) : DocumentPart;

/// <summary>Lines of "left = right", or of another relation.</summary>
internal sealed record Equations(IReadOnlyList<EquationLine> Lines) : DocumentPart
{
    public Equations(Formula left, Formula right, string relation = "=")
        : this([new(left, right, relation)]) { }
}

internal sealed record EquationLine(Formula Left, Formula Right, string Relation = "=");

/// <summary>A matrix with a formula in each cell that is not 0. The cell's name serves where there is no room for the grid.</summary>
internal sealed record Matrix(
    string Name,
    IReadOnlyList<string> Labels,
    Formula?[][] Cells,
    Func<int, int, Formula> CellName
) : DocumentPart;

internal sealed record Listing(string[] Header, IReadOnlyList<string[]> Rows) : DocumentPart;
