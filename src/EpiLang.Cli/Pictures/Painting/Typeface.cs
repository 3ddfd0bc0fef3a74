using ScottPlot;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>The one font of all pictures. It is bundled, so they have text, and Greek, on a machine with no fonts.</summary>
internal sealed class Typeface : IFontResolver
{
    public const string Name = "DejaVu Sans";

    private static readonly SKTypeface Face = Load();

    public static SKFont Font(float size) =>
        new(Face, size)
        {
            Subpixel = true,
            Edging = SKFontEdging.Antialias,
            Hinting = SKFontHinting.None,
        };

    public static float Width(string text, float size)
    {
        using var font = Font(size);
        return font.MeasureText(text);
    }

    /// <summary>The text on one line, shortened to fit.</summary>
    public static string Fitted(string text, float size, float room)
    {
        using var font = Font(size);
        text = string.Concat(text.Select(c => char.IsControl(c) || c >= '\uFFFE' ? ' ' : c));
        return font.MeasureText(text) <= room
            ? text
            : text[..font.BreakText(text, Math.Max(0, room - size))].TrimEnd() + "…";
    }

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Face;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Face;

    private static SKTypeface Load()
    {
        Fonts.FontResolvers.Insert(0, new Typeface());
        return SKTypeface.FromStream(typeof(Typeface).Assembly.GetManifestResourceStream("DejaVuSans.ttf"));
    }
}
