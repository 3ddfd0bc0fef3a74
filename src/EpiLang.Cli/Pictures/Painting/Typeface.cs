using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>
/// The one font of all pictures. It is bundled, so that they have text, and Greek, on a machine with no fonts.
/// </summary>
internal static class Typeface
{
    public const string Name = "DejaVu Sans";

    /// <summary>An SVG only names its font, so it offers substitutes to a viewer that lacks this one.</summary>
    public const string SvgFontFamily = Name + ", Verdana, sans-serif";

    /// <summary>Text looks centred on a point when its baseline is this fraction of the font size below it.</summary>
    public const double BaselineDrop = 0.35;

    public static readonly SKTypeface Face = SKTypeface.FromStream(
        typeof(Typeface).Assembly.GetManifestResourceStream("DejaVuSans.ttf")
    );

    public static SKFont CreateFont(float size) =>
        new(Face, size)
        {
            Subpixel = true,
            Edging = SKFontEdging.Antialias,
            Hinting = SKFontHinting.None,
        };

    public static float WidthOf(string text, float size)
    {
        using var font = CreateFont(size);
        return font.MeasureText(text);
    }

    /// <summary>Puts the text on one line, and cuts it short with an ellipsis if it is too wide.</summary>
    public static string Truncate(string text, float size, float maxWidth)
    {
        using var font = CreateFont(size);
        string line = string.Concat(text.Select(character => IsPrintable(character) ? character : ' '));
        if (font.MeasureText(line) <= maxWidth)
            return line;

        // An ellipsis is about as wide as the font is high.
        float widthBeforeEllipsis = Math.Max(0, maxWidth - size);
        int keptLength = font.BreakText(line, widthBeforeEllipsis);
        return line[..keptLength].TrimEnd() + "…";
    }

    /// <summary>XML, and so SVG, forbids most control characters, and also U+FFFE and U+FFFF.</summary>
    private static bool IsPrintable(char character) => !char.IsControl(character) && character < '\uFFFE';
}
