using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace EpiLang.Runtime.Files;

/// <summary>Builds the JSON of all reports in one style: indented, and with letters beyond ASCII unescaped.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>A number that is not finite becomes null, however it came into the tree.</summary>
    public static string Serialize(JsonNode node)
    {
        RemoveNonFiniteNumbers(node);
        return node.ToJsonString(Style) + "\n";
    }

    /// <summary>The number, or null if it is missing or not finite, since JSON has no NaN or infinity.</summary>
    public static JsonNode? Number(double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
            return null;

        // Adding 0 turns -0 into 0.
        return JsonValue.Create(number + 0.0);
    }

    public static JsonArray Array(IEnumerable<JsonNode?> items) => [.. items];

    public static JsonArray Strings(IEnumerable<string> items) => Array(items.Select(item => (JsonNode?)item));

    public static JsonObject Object<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));

    private static void RemoveNonFiniteNumbers(JsonNode parent)
    {
        int count = (parent as JsonObject)?.Count ?? (parent as JsonArray)?.Count ?? 0;
        for (int i = 0; i < count; i++)
        {
            if (parent[i] is JsonValue value && value.TryGetValue(out double number) && !double.IsFinite(number))
                parent[i] = null;
            else if (parent[i] is { } child)
                RemoveNonFiniteNumbers(child);
        }
    }
}
