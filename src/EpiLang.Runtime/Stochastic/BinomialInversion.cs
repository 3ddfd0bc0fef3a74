using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The draws of a <see cref="BinomialBatch"/> that have a small mean. Each takes the probabilities of 0, 1, 2... from a
/// uniform number until that is used up.
/// </summary>
internal sealed class BinomialInversion(int vectorCapacity)
{
    /// <summary>The rounded probabilities add up to more than this, so a uniform number below it is used up.</summary>
    private const double SureTotal = 1 - 1e-13;

    /// <summary>No search comes near this count, as the tail beyond it is far below the rounding.</summary>
    private const int MaxCount = 160;

    /// <summary>Testing for the end less often wastes terms, but is more often predicted.</summary>
    private const int TermsPerTest = 4;

    private readonly double[] reciprocals = TabulateReciprocals();
    private readonly Search[] searches = new Search[vectorCapacity];
    private int searchCount;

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
        ref var search = ref searches[searchCount++];
        search.Place = place;
        search.Trials = n;
        search.Odds = odds & chosen;
        search.ProbabilityOfZero = probabilityOfZero & chosen;
        search.Uniform = (SplitMix.ToUniform(bits) * SureTotal) & chosen;
    }

    /// <summary>Writes the counts of the vectors that were added. Draws that were not chosen get 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<Vector<double>> counts)
    {
        foreach (ref var search in searches.AsSpan(0, searchCount))
            counts[search.Place] = Invert(search);
        searchCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Invert(in Search search)
    {
        var odds = search.Odds;
        var trialsLeft = search.Trials;
        var probability = search.ProbabilityOfZero;
        var rest = search.Uniform - probability;
        var count = Vector<double>.Zero;
        for (int k = 0; k < MaxCount; k += TermsPerTest)
        {
            var factors = reciprocals.AsSpan(k, TermsPerTest);
            for (int term = 0; term < TermsPerTest; term++)
            {
                count += Vector<double>.One & AsVectorDouble(GreaterThan(rest, Vector<double>.Zero));
                probability *= trialsLeft * odds * factors[term];
                rest -= probability;
                trialsLeft -= Vector<double>.One;
            }

            var goesOn = GreaterThan(rest, Vector<double>.Zero);
            if (goesOn == Vector<long>.Zero)
                break;

            // The terms of a search that has ended would shrink into denormal numbers, which are slow.
            probability &= AsVectorDouble(goesOn);
        }
        return count;
    }

    /// <summary>Element k is 1 / (k + 1).</summary>
    private static double[] TabulateReciprocals()
    {
        var table = new double[MaxCount];
        for (int k = 0; k < table.Length; k++)
            table[k] = 1.0 / (k + 1);
        return table;
    }

    private struct Search
    {
        public Vector<double> Trials;
        public Vector<double> Odds;
        public Vector<double> ProbabilityOfZero;
        public Vector<double> Uniform;
        public int Place;
    }
}
