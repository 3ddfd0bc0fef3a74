using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The draws of a <see cref="BinomialBatch"/> that have a small mean. Each takes the probabilities of 0, 1, 2... from a
/// uniform number until that is used up. All searches advance together, in rounds of four terms. A loop for each
/// would end at a random point, which the processor cannot predict.
/// </summary>
internal sealed class BinomialInversion(int vectorCapacity)
{
    /// <summary>The rounded probabilities add up to more than this, so a uniform number below it is used up.</summary>
    private const double SureTotal = 1 - 1e-13;

    /// <summary>No search comes near this count, as the tail beyond it is far below the rounding.</summary>
    private const int MaxCount = 160;

    private const int TermsPerRound = 4;

    private readonly Search[] searches = new Search[vectorCapacity];

    /// <summary>The places of the searches that go on.</summary>
    private readonly int[] unfinished = new int[vectorCapacity];

    private int unfinishedCount;

    /// <summary>Takes on the chosen draws of the vector that has this place in the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(
        int place,
        Vector<long> isChosen,
        Vector<double> n,
        Vector<double> odds,
        Vector<double> probabilityOfZero,
        Vector<ulong> bits
    )
    {
        var chosen = AsVectorDouble(isChosen);
        ref var search = ref searches[place];
        search.TrialsLeft = n;
        search.Odds = odds & chosen;
        search.Probability = probabilityOfZero & chosen;
        search.Rest = (SplitMix.ToUniform(bits) * SureTotal - probabilityOfZero) & chosen;
        unfinished[unfinishedCount++] = place;
    }

    /// <summary>Adds the counts of the chosen draws to the given ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<Vector<double>> counts)
    {
        var places = unfinished.AsSpan(0, unfinishedCount);
        for (double k = 0; k < MaxCount && places.Length > 0; k += TermsPerRound)
        {
            var over1 = Create(1 / (k + 1));
            var over2 = Create(1 / (k + 2));
            var over3 = Create(1 / (k + 3));
            var over4 = Create(1 / (k + 4));
            int kept = 0;
            foreach (int place in places)
            {
                var search = searches[place];
                var count = counts[place];
                search.TakeTerm(over1, ref count);
                search.TakeTerm(over2, ref count);
                search.TakeTerm(over3, ref count);
                search.TakeTerm(over4, ref count);

                // The terms of a search that has ended would shrink into denormal numbers, which are slow.
                var goesOn = GreaterThan(search.Rest, Vector<double>.Zero);
                search.Probability &= AsVectorDouble(goesOn);
                searches[place] = search;
                counts[place] = count;
                places[kept] = place;
                kept += goesOn != Vector<long>.Zero ? 1 : 0;
            }
            places = places[..kept];
        }
        unfinishedCount = 0;
    }

    private struct Search
    {
        public Vector<double> TrialsLeft;
        public Vector<double> Odds;

        /// <summary>That of the latest count.</summary>
        public Vector<double> Probability;

        /// <summary>What is left of the uniform number.</summary>
        public Vector<double> Rest;

        /// <summary>Moves on from k to k + 1, by P(k + 1) = P(k) odds (n - k) / (k + 1).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void TakeTerm(Vector<double> overNextCount, ref Vector<double> count)
        {
            count += Vector<double>.One & AsVectorDouble(GreaterThan(Rest, Vector<double>.Zero));
            Probability *= TrialsLeft * (Odds * overNextCount);
            Rest -= Probability;
            TrialsLeft -= Vector<double>.One;
        }
    }
}
