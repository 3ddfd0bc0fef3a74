using System.Globalization;
using System.Xml.Linq;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>
/// Makes the text in Skia's SVG fit whichever font the viewer has. Skia places every letter by the widths of our font,
/// so the letters of a substitute would collide or drift apart. Each line is instead given only its middle and length.
/// </summary>
internal static class SvgText
{
    public static void FitToAnyFont(XElement svg)
    {
        foreach (var text in svg.Descendants(svg.Name.Namespace + "text"))
            FitLine(text);
    }

    private static void FitLine(XElement text)
    {
        string line = text.Value.Trim();
        float[] letterStarts = Numbers(text, "x");
        if (line.Length == 0 || letterStarts.Length == 0)
            return;

        var letters = line.EnumerateRunes().ToList();
        float lastStart = letterStarts[Math.Min(letters.Count, letterStarts.Length) - 1];
        float lastWidth = Typeface.WidthOf(letters[^1].ToString(), size: Numbers(text, "font-size")[0]);
        float length = lastStart + lastWidth - letterStarts[0];

        text.Value = line;
        text.SetAttributeValue("font-family", Typeface.SvgFontFamily);
        text.SetAttributeValue("x", SvgMarkup.Number(letterStarts[0] + length / 2));
        text.SetAttributeValue("y", SvgMarkup.Number(Numbers(text, "y")[0]));
        text.SetAttributeValue("text-anchor", "middle");
        text.SetAttributeValue("textLength", SvgMarkup.Number(length));
        text.SetAttributeValue("lengthAdjust", "spacingAndGlyphs");
    }

    private static float[] Numbers(XElement element, string attribute)
    {
        string list = element.Attribute(attribute)?.Value ?? "";
        string[] numbers = list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(numbers, number => float.Parse(number, CultureInfo.InvariantCulture));
    }
}
