using EpiLang.Cli.Pictures.Figures;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>The way to a picture's file. Nothing here loads the drawing libraries before a picture is saved.</summary>
internal static class FigureFile
{
    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".SVG"))
            throw InputErrors.BadOption(
                $"'{path}' does not say which kind of picture to write",
                "end its name with .png or .svg"
            );
    }

    public static void Save(Figure figure, string path)
    {
        var painter = new FigurePainter(figure);
        byte[] content = Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase)
            ? painter.Png()
            : System.Text.Encoding.UTF8.GetBytes(painter.Svg());
        AtomicFile.Write(path, stream => stream.Write(content));
    }
}
