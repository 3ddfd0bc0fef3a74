using System.Text.Json.Nodes;
using EpiLang.Runtime.Files;

namespace EpiLang.Tests.Runtime.Files;

public class JsonTests
{
    [Fact]
    public void A_number_that_is_not_finite_becomes_null_at_any_depth()
    {
        var report = new JsonObject
        {
            ["a"] = double.NaN,
            ["b"] = new JsonArray(1.5, double.PositiveInfinity, new JsonObject { ["c"] = double.NegativeInfinity }),
        };

        string json = Json.Serialize(report);

        Assert.Equal("""{"a":null,"b":[1.5,null,{"c":null}]}""", JsonNode.Parse(json).ToJsonString());
    }
}
