using CsCheck;

namespace EpiLang.Tests.Support;

/// <summary>Random models as text, and a way to check a property on the same random cases in every run.</summary>
internal static class RandomModels
{
    /// <summary>A rate from 0.01 to 1.</summary>
    public static readonly Gen<double> Rate = Gen.Int[1, 100].Select(hundredths => hundredths / 100.0);

    /// <summary>
    /// An infection in 100 people, with two to four stages and random progressions between them. Unless the population
    /// is closed, it has births and deaths too.
    /// </summary>
    public static Gen<string> Epidemic(bool closed) =>
        from stageCount in Gen.Int[2, 4]
        from rates in Rate.Array[StagedEpidemic.RateCount]
        from progressions in StagePairs(stageCount).Array[0, 3]
        from infections in StagePairs(stageCount).Array[1, 3]
        select new StagedEpidemic(stageCount, rates, progressions, infections, closed).ToText();

    /// <summary>Checks the same cases in every run. CsCheck's own seed would fix only the first.</summary>
    public static void ForSeeded<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(stream: 1, seed: 2026);
        for (int i = 0; i < count; i++)
        {
            var value = cases.Generate(random, min: null, out _);
            try
            {
                check(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {i}:\n{value}", failure);
            }
        }
    }

    private static Gen<StagePair> StagePairs(int stageCount)
    {
        var stage = Gen.Int[1, stageCount];
        return Gen.Select(stage, stage, (first, second) => new StagePair($"I{first}", $"I{second}"));
    }

    private sealed record StagePair(string First, string Second);

    /// <summary>
    /// Writes the model. A progression leads from the first stage of its pair to the second. An infection puts people
    /// in the first stage, and is caused by the second.
    /// </summary>
    private sealed record StagedEpidemic(
        int StageCount,
        double[] Rates,
        StagePair[] Progressions,
        StagePair[] Infections,
        bool IsClosed
    )
    {
        // The rates are the parameters p0 to p23. Each kind of flow takes its own, from one of these positions on.
        public const int RateCount = 24;
        private const int FirstInfectionRate = 0;
        private const int FirstProgressionRate = 4;
        private const int FirstRecoveryRate = 8;
        private const int WaningRate = 12;
        private const int DeathRate = 13;
        private const int BirthRate = 14;

        private string[] Stages => [.. Enumerable.Range(1, StageCount).Select(stage => $"I{stage}")];

        public string ToText()
        {
            List<string> lines = [.. Declarations(), .. DiseaseFlows()];
            if (!IsClosed)
                lines.AddRange(DeathsAndBirths());
            lines.Add("simulate to = 20");
            return string.Join('\n', lines);
        }

        private IEnumerable<string> Declarations()
        {
            var parameters = Rates.Select((rate, i) => FormattableString.Invariant($"p{i} = {rate}"));
            yield return $"parameter {string.Join(", ", parameters)}";
            yield return $"compartment S = 99, R, I1 = 1, {string.Join(", ", Stages[1..])}";
            yield return $"infected {string.Join(", ", Stages)}";
            yield return $"let N = S + R + {string.Join(" + ", Stages)}";
        }

        private IEnumerable<string> DiseaseFlows()
        {
            foreach (var (i, (entered, infectious)) in Infections.Index())
                yield return $"flow S -> {entered} @ 2 * p{FirstInfectionRate + i} * S * {infectious} / N";

            var betweenDistinctStages = Progressions.Where(pair => pair.First != pair.Second);
            foreach (var (i, (source, target)) in betweenDistinctStages.Index())
                yield return $"flow {source} -> {target} @ p{FirstProgressionRate + i} * {source}";

            foreach (var (i, stage) in Stages.Index())
                yield return $"flow {stage} -> R @ p{FirstRecoveryRate + i} * {stage}";

            yield return $"flow R -> S @ p{WaningRate} * R";
        }

        private IEnumerable<string> DeathsAndBirths()
        {
            string[] compartments = [.. Stages, "S", "R"];
            foreach (string compartment in compartments)
                yield return $"flow {compartment} -> @ p{DeathRate} * {compartment} / 10";

            yield return $"flow -> S @ 10 * p{BirthRate}";
        }
    }
}
