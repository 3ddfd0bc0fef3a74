namespace EpiLang.Tests.Compiler.Frontend.Model;

public class FlowTests
{
    [Fact]
    public void A_copy_with_other_terms_has_their_changes()
    {
        var flow = Internals.CacheOf("compartment S = 1, I; flow S -> I @ S").Declared.Flows[0];

        var reversed = flow with { Sources = flow.Targets, Targets = flow.Sources };

        Assert.Equal("I", Assert.Single(reversed.DecreasedFamilies).Name);
        Assert.Equal("S", Assert.Single(reversed.IncreasedFamilies).Name);
    }
}
