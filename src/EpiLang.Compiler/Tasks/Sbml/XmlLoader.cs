using System.Text;
using System.Xml;
using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Loads an XML file that may be hostile: its size and depth are limited, and DTDs and external entities are off.
/// </summary>
internal static class XmlLoader
{
    private const int MaxMegabytes = 50;

    /// <summary>Returns the root element. Every element knows its line.</summary>
    public static XElement Load(string path)
    {
        string text = ReadText(path);
        try
        {
            CheckNesting(path, text);
            using var reader = CreateReader(text);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            bool isAboutDoctype = error.Message.Contains("DTD", StringComparison.Ordinal);
            string problem = isAboutDoctype ? "it has a DOCTYPE, which is not read" : error.Message.TrimEnd('.');
            throw ImportErrors.Invalid(new Place(path, error.LineNumber), problem);
        }
    }

    private static string ReadText(string path)
    {
        byte[] bytes = TextFile.ReadBytes(path, MaxMegabytes);

        // The declared encoding is ignored, since editors change a file's encoding and leave its declaration.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string text = TextFile.Decode(bytes);

        // The parser allows no white space before the XML declaration.
        string trimmed = text.TrimStart();
        return trimmed.StartsWith("<?", StringComparison.Ordinal) ? trimmed : text;
    }

    private static void CheckNesting(string path, string text)
    {
        using var reader = CreateReader(text);
        while (reader.Read())
        {
            if (reader.Depth <= Limits.MaxNesting)
                continue;

            var place = new Place(path, ((IXmlLineInfo)reader).LineNumber);
            throw ImportErrors.Invalid(place, $"it is nested more than {Limits.MaxNesting} levels deep");
        }
    }

    private static XmlReader CreateReader(string text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            IgnoreComments = true,
        };
        return XmlReader.Create(new StringReader(text), settings);
    }
}
