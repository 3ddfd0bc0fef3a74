using CsCheck;

namespace EpiLang.Tests.Compiler.Frontend.Model;

/// <summary>Compares a model with indices against the same model written with one scalar for each stratum.</summary>
public class ExpandedStrataTests
{
    private const int CaseCount = 16;

    [Fact]
    public void An_indexed_model_equals_its_expansion_into_scalars()
    {
        var placeCounts = Gen.Int[1, 3];
        var ageCounts = Gen.Int[2, 19];
        var firstAges = Gen.Int[0, 2];
        var methods = Gen.OneOf(Method.Rk4, Method.ImplicitEuler, Method.Auto, Method.Stiff);
        var cases = Gen.Select(placeCounts, ageCounts, firstAges, RandomModels.Rate, methods);

        cases.ForSeeded(CaseCount, sample =>
        {
            var (placeCount, ageCount, firstAge, rate, method) = sample;
            var strata = new Strata(placeCount, firstAge, LastAge: firstAge + ageCount - 1);
            string header = FormattableString.Invariant($"parameter k = {rate}\nsimulate to = 3\n");

            var indexed = Run(header + IndexedModel(strata), new() { Method = method, Table = Table.Final });
            var expanded = Run(header + ExpandedModel(strata), new() { Method = method, Table = Table.Final });

            bool hasFixedSteps = method is Method.Rk4 or Method.ImplicitEuler;
            double tolerance = hasFixedSteps ? 1e-11 : 1e-6;
            Assert.All(indexed.Columns, column =>
                AssertClose(expanded.Last(ScalarName(column)), indexed.Last(column), tolerance)
            );
        });
    }

    private static string IndexedModel(Strata strata)
    {
        var (placeCount, firstAge, lastAge) = strata;
        return $"""
            dimension place = 1..{placeCount}; dimension age = {firstAge}..{lastAge}
            compartment S[p in place, a in age] = 10 + p * a, I[p in place, a in age] = p, D
            flow [p in place, a in age]: S[p, a] -> I[p, a] @ k * S[p, a] * sum(
                b in age where b != a, I[p, b] / (1 + abs(a - b))) / sum(S + I)
            flow [p in place, a in age where a < {lastAge}]: S[p, a] -> S[p, a + 1] @ S[p, a] / 7
            flow [p in place, a in age]: I[p, a] -> I[mod(p, {placeCount}) + 1, a] @ I[p, a] * (
                if a > {firstAge} then I[p, a - 1] / 100 else 0.5)
            flow [p in place, a in age]: I[p, a] -> D @ (if t > a / 4 then 0.3 else 0.1) * min(I[p, a], 2)
            """;
    }

    private static string ExpandedModel(Strata strata)
    {
        var populations = new List<string>();
        var declarations = new List<string>();
        for (int p = 1; p <= strata.PlaceCount; p++)
        {
            foreach (int a in strata.Ages)
            {
                populations.Add($"S{p}_{a} + I{p}_{a}");
                declarations.Add(ExpandedStratum(strata, p, a));
            }
        }

        return $"""
            compartment D
            let N = {string.Join(" + ", populations)}
            {string.Join('\n', declarations)}
            """;
    }

    /// <summary>The compartments and flows of age a in place p.</summary>
    private static string ExpandedStratum(Strata strata, int p, int a)
    {
        string susceptible = $"S{p}_{a}";
        string infected = $"I{p}_{a}";
        var contacts = strata.Ages.Where(b => b != a).Select(b => $"I{p}_{b} / {1 + Math.Abs(a - b)}");
        string ageing = a < strata.LastAge ? $"flow {susceptible} -> S{p}_{a + 1} @ {susceptible} / 7" : "";
        string infectionRate = $"k * {susceptible} * ({string.Join(" + ", contacts)}) / N";
        int nextPlace = p % strata.PlaceCount + 1;
        string travelRate = a > strata.FirstAge ? $"I{p}_{a - 1} / 100" : "0.5";

        return $"""
            compartment {susceptible} = {10 + p * a}, {infected} = {p}
            flow {susceptible} -> {infected} @ {infectionRate}
            {ageing}
            flow {infected} -> I{nextPlace}_{a} @ {infected} * {travelRate}
            flow {infected} -> D @ (if t > {a} / 4 then 0.3 else 0.1) * min({infected}, 2)
            """;
    }

    /// <summary>Turns S[1,2] into S1_2.</summary>
    private static string ScalarName(string column) => column.Replace("[", "").Replace(",", "_").Replace("]", "");

    private sealed record Strata(int PlaceCount, int FirstAge, int LastAge)
    {
        public IEnumerable<int> Ages => Enumerable.Range(FirstAge, LastAge - FirstAge + 1);
    }
}
