namespace EpiLang;

/// <summary>How derived results are written.</summary>
public enum TextFormat
{
    /// <summary>For a reader, with expressions in the syntax of the language.</summary>
    Text,

    /// <summary>To paste into a paper that uses amsmath.</summary>
    Latex,

    /// <summary>For a program.</summary>
    Json,
}
