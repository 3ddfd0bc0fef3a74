namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>Writes the parts of small SBML documents.</summary>
internal static class SbmlText
{
    public const string Time = "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>";

    /// <summary>The content of the model starts on the first line of the file.</summary>
    public static string Document(string content, int level = 3) =>
        $"<sbml xmlns='http://www.sbml.org/sbml/level{level}' level='{level}'><model>{content}</model></sbml>";

    public static string MathOf(string formula) => $"<math xmlns='http://www.w3.org/1998/Math/MathML'>{formula}</math>";

    public static string Apply(string name, params string[] operands) =>
        $"<apply><{name}/>{string.Concat(operands)}</apply>";

    public static string Number(double value) => FormattableString.Invariant($"<cn>{value:R}</cn>");

    public static string Id(string id) => $"<ci>{id}</ci>";

    public static string Rule(string id, string formula) =>
        $"<assignmentRule variable='{id}'>{MathOf(formula)}</assignmentRule>";

    /// <summary>An event that sets y.</summary>
    public static string Event(string trigger, string value, string priority = null) =>
        $"""
            <event useValuesFromTriggerTime='false'>
              <trigger initialValue='true' persistent='true'>{MathOf(trigger)}</trigger>
              {(priority is null ? "" : $"<priority>{MathOf(priority)}</priority>")}
              <listOfEventAssignments>
                <eventAssignment variable='y'>{MathOf(value)}</eventAssignment>
              </listOfEventAssignments>
            </event>
            """;
}
