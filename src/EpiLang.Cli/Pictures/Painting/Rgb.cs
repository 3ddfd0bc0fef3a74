using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Converts a colour written as 0xRRGGBB to the form that each way of drawing takes.</summary>
internal static class Rgb
{
    public static SKColor ToSkia(int rgb) => new SKColor((uint)rgb).WithAlpha(byte.MaxValue);

    public static ScottPlot.Color ToScottPlot(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    public static string ToSvg(int rgb) => $"#{rgb:X6}";
}
