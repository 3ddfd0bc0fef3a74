using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>
/// Walks forward through the XML of one part of an .xlsx file. It ignores namespaces, in which Strict Open XML differs
/// from the usual kind.
/// </summary>
internal sealed partial class XlsxPart(ZipArchive archive, Stream content) : IDisposable
{
    /// <summary>No workbook nests so deep, and each open element takes memory.</summary>
    private const int MaxDepth = 100;

    /// <summary>Twice what Excel allows in a cell. Joining runs without a limit would take quadratic time.</summary>
    private const int MaxTextLength = 1 << 16;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        CheckCharacters = false,
        CloseInput = true,
    };

    private readonly XmlReader xml = XmlReader.Create(content, Settings);

    /// <summary>The name of the current element, without its prefix.</summary>
    public string Name => xml.LocalName;

    public int Depth => xml.Depth;

    /// <summary>Goes to the next element at any depth. Returns false at the end of the part.</summary>
    public bool MoveNext()
    {
        while (Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
                return true;
        }
        return false;
    }

    public bool MoveTo(string name)
    {
        while (MoveNext())
        {
            if (Name == name)
                return true;
        }
        return false;
    }

    /// <summary>Goes to the next child of the element that was current at that depth, or returns false.</summary>
    public bool MoveToChild(int parentDepth)
    {
        if (xml.Depth == parentDepth && xml.IsEmptyElement)
            return false;

        while (Read() && xml.Depth > parentDepth)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.Depth == parentDepth + 1)
                return true;
        }
        return false;
    }

    public string? Attribute(string name) => xml.GetAttribute(name);

    public int? IntegerAttribute(string name) =>
        Attribute(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    public bool IsSet(string attribute) => Attribute(attribute)?.Trim().ToLowerInvariant() is "1" or "true" or "on";

    /// <summary>The attribute that is usually spelled "r:id", whatever its prefix.</summary>
    public string? LinkId()
    {
        string? id = null;
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == "id")
                id = xml.Value;
        }
        xml.MoveToElement();
        return id;
    }

    /// <summary>The text of the current element, in which Excel writes a control character as "_x000D_".</summary>
    public string ReadText()
    {
        if (xml.IsEmptyElement)
            return "";

        int depth = xml.Depth;
        string text = "";
        while (Read() && xml.Depth > depth)
            text = Join(text, xml.Value);
        return Unescape(text);
    }

    /// <summary>The text of a string that may be cut into runs by font, without its phonetic guide.</summary>
    public string ReadRichText()
    {
        int depth = xml.Depth;
        string text = "";
        while (MoveToChild(depth))
        {
            if (Name == "t")
                text = Join(text, ReadText());
            else if (Name == "r")
                text = Join(text, ReadRichText());
        }
        return text;
    }

    public static string Unescape(string text) =>
        text.Contains("_x", StringComparison.Ordinal) ? Escape().Replace(text, EscapedCharacter) : text;

    public void Dispose()
    {
        xml.Dispose();
        archive.Dispose();
    }

    private bool Read()
    {
        if (xml.Depth > MaxDepth)
            throw new InvalidDataException("The elements are nested too deeply.");

        return xml.Read();
    }

    private static string Join(string start, string rest)
    {
        if (start.Length + rest.Length > MaxTextLength)
            throw new InvalidDataException("The text of a cell is too long.");

        return start + rest;
    }

    private static string EscapedCharacter(Match escape) =>
        ((char)Convert.ToUInt16(escape.Groups[1].Value, fromBase: 16)).ToString();

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();
}
