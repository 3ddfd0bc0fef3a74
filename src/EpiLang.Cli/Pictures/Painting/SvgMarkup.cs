using System.Globalization;
using System.Xml.Linq;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>Builds SVG elements as XML, which escapes any markup in a model's names and descriptions.</summary>
internal static class SvgMarkup
{
    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <summary>An attribute's value is a string or a double.</summary>
    public static XElement Element(string tag, params (string Name, object Value)[] attributes)
    {
        var element = new XElement(Namespace + tag);
        foreach (var (name, value) in attributes)
            element.Add(new XAttribute(name, value is double number ? Number(number) : value));
        return element;
    }

    /// <summary>Rounds to a hundredth of a point, which is finer than anyone can see.</summary>
    public static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);
}
