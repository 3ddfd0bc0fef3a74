using System.Text;
using EpiLang.Cli.Pictures.Figures;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Saves a figure as PNG or SVG, as the file's extension says.</summary>
internal static class FigureFile
{
    /// <summary>Refuses a name of any other kind. This does not load the drawing libraries.</summary>
    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".PNG" or ".SVG")
            return;

        throw InputErrors.BadOption(
            $"'{path}' does not say which kind of picture to write",
            "end its name with .png or .svg"
        );
    }

    public static void Save(Figure figure, string path)
    {
        var painter = new FigurePainter(figure);
        bool isPng = Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase);
        byte[] content = isPng ? painter.ToPng() : Encoding.UTF8.GetBytes(painter.ToSvg());
        AtomicFile.Write(path, stream => stream.Write(content));
    }
}
