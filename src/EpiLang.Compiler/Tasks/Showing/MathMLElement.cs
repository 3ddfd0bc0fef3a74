using System.Net;
using System.Text.RegularExpressions;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// One element of the MathML that we print. An XML parser would not do, since it refuses some of the characters that a
/// quoted name may hold.
/// </summary>
internal sealed partial record MathMLElement(string Markup)
{
    public string Tag => Markup[1..Markup.IndexOfAny([' ', '>'])];

    /// <summary>The visible characters.</summary>
    public string Text => WebUtility.HtmlDecode(AnyTag().Replace(Markup, ""));

    /// <summary>The width, in the characters of ordinary text that would fill the same room.</summary>
    public int Width =>
        Tag switch
        {
            "mi" or "mn" or "mtext" => Text.Length,
            "mo" => Text is "(" or ")" or "," ? 1 : 2,
            "mfrac" => Children.Max(child => child.Width) + 1,
            "mtable" => WidthOfTable(),
            "mtd" or "msqrt" => Children.Sum(child => child.Width) + 2,
            _ => Children.Sum(child => child.Width),
        };

    public List<MathMLElement> Children => Parse(Markup[(Markup.IndexOf('>') + 1)..Markup.LastIndexOf('<')]);

    /// <summary>The elements that stand side by side in this markup.</summary>
    public static List<MathMLElement> Parse(string markup)
    {
        var elements = new List<MathMLElement>();
        int depth = 0;
        int start = 0;
        foreach (var tag in AnyTag().EnumerateMatches(markup))
        {
            bool isClosing = markup[tag.Index + 1] == '/';
            depth += isClosing ? -1 : 1;
            if (depth > 0)
                continue;

            int end = tag.Index + tag.Length;
            elements.Add(new MathMLElement(markup[start..end]));
            start = end;
        }
        return elements;
    }

    private int WidthOfTable()
    {
        var rows = Children.ConvertAll(row => row.Children);
        return Enumerable.Range(0, rows[0].Count).Sum(column => rows.Max(row => row[column].Width));
    }

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex AnyTag();
}
