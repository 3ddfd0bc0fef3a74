using System.Text.RegularExpressions;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>The text of a flow diagram, as the lines that the layout measures and the painter writes.</summary>
internal static partial class DiagramText
{
    // These are in points. A name heads a box, and captions and the labels of arrows are in the smaller size.
    public const float NameFontSize = 18;
    public const float LabelFontSize = 13;
    public const float LineHeight = 16;

    // Longer text is broken or cut short, so that one long formula cannot spread the whole diagram out.
    private const int CharactersPerLine = 26;
    private const int MaxLines = 5;
    private const float MaxLineWidth = 300;
    private const float MaxNameWidth = 320;

    public static string NameOf(NodeOutline node) => Typeface.Truncate(node.Label, NameFontSize, MaxNameWidth);

    public static List<string> CaptionOf(NodeOutline node)
    {
        string caption = node.Caption ?? "";
        return Wrap(node.IsCaptionFormula ? Typeset(caption) : caption);
    }

    public static List<string> LabelOf(ArrowOutline arrow) => Wrap(Typeset(arrow.Label));

    /// <summary>The width of the widest line of a caption or a label.</summary>
    public static double WidthOf(List<string> lines) =>
        lines.Count == 0 ? 0 : lines.Max(line => Typeface.WidthOf(line, LabelFontSize));

    /// <summary>Writes a formula as a paper would print it, so that "beta*S - 1" becomes "β·S − 1".</summary>
    private static string Typeset(string formula)
    {
        string inGreek = Word().Replace(formula, word => Spelling.GreekLetter(word.Value)?.ToString() ?? word.Value);
        return inGreek.Replace('*', '·').Replace(" - ", " − ").Replace("`", "");
    }

    /// <summary>Breaks text after spaces and operators. The last line takes all that is left.</summary>
    private static List<string> Wrap(string text)
    {
        var lines = new List<string>();

        bool NeedsNewLine(string piece)
        {
            if (lines.Count == 0)
                return true;
            return lines.Count < MaxLines && lines[^1].Length + piece.Length > CharactersPerLine;
        }

        var pieces = AfterSpaceOrOperator().Split(text).Where(piece => piece.Length > 0);
        foreach (string piece in pieces)
        {
            if (NeedsNewLine(piece))
                lines.Add(piece);
            else
                lines[^1] += piece;
        }
        return lines.ConvertAll(line => Typeface.Truncate(line.Trim(), LabelFontSize, MaxLineWidth));
    }

    [GeneratedRegex("(?<![A-Za-z])[A-Za-z]+")]
    private static partial Regex Word();

    [GeneratedRegex("(?<=[ ·/])")]
    private static partial Regex AfterSpaceOrOperator();
}
