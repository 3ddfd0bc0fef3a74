namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// Writes a formula as HTML that breaks into lines to fit the page. Browsers never break MathML, so a long formula is
/// cut into short ones, in nested boxes that follow its structure. The report's style sheet wraps the outer boxes
/// first, so a line breaks between terms before it breaks inside one.
/// </summary>
internal static class WrappingFormula
{
    /// <summary>What fits beside the left side of an equation on a phone, in characters.</summary>
    private const int MaxUnbrokenWidth = 20;

    public static string Write(string mathML) => Write(new MathMLElement($"<mrow>{mathML}</mrow>"), "", "");

    /// <summary>Writes MathML that stays on one line.</summary>
    public static string Unbroken(string mathML) => $"<math displaystyle=\"true\">{mathML}</math>";

    /// <param name="element">A part of a formula.</param>
    /// <param name="before">The signs and brackets that must share a line with its start.</param>
    /// <param name="after">Those that must share a line with its end.</param>
    private static string Write(MathMLElement element, string before, string after)
    {
        if (element.Width <= MaxUnbrokenWidth)
            return Unbroken(before + element.Markup + after);

        return (element.Tag, element.Children) switch
        {
            ("mrow", [{ Text: "{" }, { Tag: "mtable" } cases]) => Between(before, WriteCases(cases), after),
            ("mrow", [{ Tag: "mi" } function, { Tag: "mrow" } arguments]) => Write(
                arguments,
                before + function.Markup,
                after
            ),
            ("mrow", var parts) => WriteRow(parts, before, after),
            ("mfrac", [var above, var below]) => Between(before, WriteFraction(above, below), after),
            ("msqrt", var parts) => Between(before + "<mtext>√</mtext>", Box("root", WriteRow(parts, "", "")), after),
            ("msup", [var @base, var exponent]) when @base.Width > exponent.Width => Write(
                @base,
                before,
                $"<msup><mspace height=\"1em\"></mspace>{exponent.Markup}</msup>{after}"
            ),
            _ => Unbroken(before + element.Markup + after),
        };
    }

    /// <summary>A line may break before each operand, and the operators in front of an operand go with it.</summary>
    private static string WriteRow(List<MathMLElement> parts, string before, string after)
    {
        var operands = new List<Operand>();
        string pending = before;
        foreach (var part in parts)
        {
            if (part.Tag is not ("mo" or "mspace" or "munder"))
            {
                operands.Add(new Operand(part, pending, After: ""));
                pending = "";
            }
            else if (operands.Count > 0 && pending.Length == 0 && EndsOperand(part))
            {
                operands[^1] = operands[^1] with { After = operands[^1].After + Detach(part, isInfix: true) };
            }
            else
            {
                pending += Detach(part, isInfix: operands.Count > 0);
            }
        }

        operands[^1] = operands[^1] with { After = operands[^1].After + pending + after };
        var pieces = operands.ConvertAll(operand => Write(operand.Element, operand.Before, operand.After));
        return pieces is [var only] ? only : Box("wrapping", string.Concat(pieces));
    }

    private static bool EndsOperand(MathMLElement part) => part.Text is ")" or "," or "|" or "⌋" or "⌉";

    /// <summary>
    /// Prepares an operator to stand at the edge of a piece. There a browser would take a minus for a sign, and would
    /// give the two brackets of a pair different heights.
    /// </summary>
    private static string Detach(MathMLElement part, bool isInfix)
    {
        bool isBracket = part.Text is "(" or ")" or "|" or "⌊" or "⌋" or "⌈" or "⌉";
        if (isBracket)
            return part.Markup.Replace("<mo>", "<mo stretchy=\"false\" lspace=\"0\" rspace=\"0\">");

        return part.Tag == "mo" && isInfix ? part.Markup.Replace("<mo>", "<mo form=\"infix\">") : part.Markup;
    }

    private static string WriteFraction(MathMLElement above, MathMLElement below) =>
        Box("fraction", Box("above", Write(above.Markup)) + Box("bar", "") + Box("below", Write(below.Markup)));

    private static string WriteCases(MathMLElement table) =>
        Box("branches", string.Concat(table.Children.Select(row => Box("branch", WriteCells(row)))));

    private static string WriteCells(MathMLElement row) =>
        string.Concat(row.Children.Select(cell => Write(string.Concat(cell.Children.Select(part => part.Markup)))));

    /// <summary>Puts MathML on both sides of a box, without a break.</summary>
    private static string Between(string before, string box, string after)
    {
        static string Side(string mathML) => mathML.Length == 0 ? "" : Unbroken(mathML);

        return Box("joined", Side(before) + box + Side(after));
    }

    private static string Box(string cssClass, string html) => $"<span class=\"{cssClass}\">{html}</span>";

    private sealed record Operand(MathMLElement Element, string Before, string After);
}
