using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// The draws of a <see cref="BinomialBatch"/> that have a large mean, by algorithm BTRS of Hörmann, The generation of
/// binomial random variates (1993), with its symbols and coefficients. A squeeze accepts most candidates at once.
/// The draws that remain are packed into fewer vectors for each further round.
/// </summary>
internal sealed class BinomialRejection(int vectorCapacity)
{
    // The draws that are not settled, packed together, with the place of each in the batch.
    private readonly int[] places = new int[vectorCapacity * Vector<double>.Count];
    private readonly double[] trials = new double[vectorCapacity * Vector<double>.Count];
    private readonly double[] odds = new double[vectorCapacity * Vector<double>.Count];
    private readonly ulong[] bits = new ulong[vectorCapacity * Vector<double>.Count];

    // What the latest round made of them.
    private readonly double[] candidates = new double[vectorCapacity * Vector<double>.Count];
    private readonly long[] isUnsettled = new long[vectorCapacity * Vector<double>.Count];

    private int drawCount;

    /// <summary>Takes on the chosen draws of the vector that has this place in the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int place, Vector<long> isChosen, Vector<double> n, Vector<double> itsOdds, Vector<ulong> itsBits)
    {
        int next = drawCount;
        if (isChosen == Vector<long>.AllBitsSet)
        {
            n.CopyTo(trials, next);
            itsOdds.CopyTo(odds, next);
            itsBits.CopyTo(bits, next);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
                places[next + lane] = place * Vector<double>.Count + lane;
            drawCount = next + Vector<double>.Count;
            return;
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            places[next] = place * Vector<double>.Count + lane;
            trials[next] = n[lane];
            odds[next] = itsOdds[lane];
            bits[next] = itsBits[lane];
            next += (int)(isChosen[lane] & 1);
        }
        drawCount = next;
    }

    /// <summary>Writes the counts of the draws that were added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Draw(double[] counts)
    {
        if (drawCount == 0)
            return;

        TrySqueeze();
        KeepUnsettled(counts);
        while (drawCount > 0)
        {
            TryFullTest();
            KeepUnsettled(counts);
        }
    }

    /// <summary>This leaves the bits as they are, so that the full test meets the same candidate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TrySqueeze()
    {
        for (int i = 0; i < drawCount; i += Vector<double>.Count)
        {
            var bitsOfU = new Vector<ulong>(bits, i);
            var candidate = new Candidate(new(trials, i), new(odds, i), bitsOfU, SplitMix.Scramble(bitsOfU));
            candidate.K.CopyTo(candidates, i);
            (~candidate.IsInSqueeze).CopyTo(isUnsettled, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryFullTest()
    {
        for (int i = 0; i < drawCount; i += Vector<double>.Count)
        {
            var n = new Vector<double>(trials, i);
            var itsOdds = new Vector<double>(odds, i);
            var bitsOfU = new Vector<ulong>(bits, i);
            var bitsOfV = SplitMix.Scramble(bitsOfU);
            var candidate = new Candidate(n, itsOdds, bitsOfU, bitsOfV);
            SplitMix.Scramble(bitsOfV).CopyTo(bits, i);

            // The height must lie under the probability of k, relative to that of the mode.
            var k = candidate.K;
            var isOutOfRange = LessThan(k, Vector<double>.Zero) | GreaterThan(k, n);
            var logRatio = LogProbabilityRatio(k, candidate.Mode, n, itsOdds);
            var isTooHigh = GreaterThan(VectorMath.Log(candidate.Height), logRatio);
            k.CopyTo(candidates, i);
            AndNot(isOutOfRange | isTooHigh, candidate.IsInSqueeze).CopyTo(isUnsettled, i);
        }
    }

    /// <summary>Writes every candidate as its count, and packs the draws that need another round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepUnsettled(double[] counts)
    {
        // Spans of one length need no bounds checks where they are read.
        var allPlaces = places.AsSpan(0, drawCount);
        var allTrials = trials.AsSpan(0, allPlaces.Length);
        var allOdds = odds.AsSpan(0, allPlaces.Length);
        var allBits = bits.AsSpan(0, allPlaces.Length);
        int kept = 0;
        for (int i = 0; i < allPlaces.Length; i++)
        {
            counts[allPlaces[i]] = candidates[i];
            allPlaces[kept] = allPlaces[i];
            allTrials[kept] = allTrials[i];
            allOdds[kept] = allOdds[i];
            allBits[kept] = allBits[i];
            kept += (int)(isUnsettled[i] & 1);
        }
        drawCount = kept;
    }

    /// <summary>
    /// log(P(k) / P(mode)), by Stirling's formula for each of the four factorials. No term is much larger than
    /// k - mode, so the result keeps its digits for any n.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LogProbabilityRatio(
        Vector<double> k,
        Vector<double> mode,
        Vector<double> n,
        Vector<double> odds
    )
    {
        var one = Vector<double>.One;
        var half = Create(0.5);
        var distance = k - mode;
        var overK = one / (k + one);
        var overMode = one / (mode + one);
        var overRestOfK = one / (n - k + one);
        var overRestOfMode = one / (n - mode + one);

        var uncorrected =
            (n - mode + half) * VectorMath.LogOnePlus(distance * overRestOfK)
            - (mode + half) * VectorMath.LogOnePlus(distance * overMode)
            + distance * VectorMath.Log(odds * (n - k + one) * overK);
        return uncorrected
            + Stirling.Series(overMode)
            + Stirling.Series(overRestOfMode)
            - Stirling.Series(overK)
            - Stirling.Series(overRestOfK);
    }

    /// <summary>A point under the hat function: u gives the count k, and v gives a height.</summary>
    private readonly struct Candidate
    {
        private readonly Vector<double> n;
        private readonly Vector<double> p;
        private readonly Vector<double> standardDeviation;
        private readonly Vector<double> a;
        private readonly Vector<double> b;
        private readonly Vector<double> us;
        private readonly Vector<double> v;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Candidate(Vector<double> n, Vector<double> odds, Vector<ulong> bitsOfU, Vector<ulong> bitsOfV)
        {
            this.n = n;
            p = odds / (Vector<double>.One + odds);
            standardDeviation = SquareRoot(n * p * (Vector<double>.One - p));
            b = Create(1.15) + 2.53 * standardDeviation;
            a = Create(-0.0873) + 0.0248 * b + 0.01 * p;

            var u = SplitMix.ToUniform(bitsOfU) - Create(0.5);
            v = SplitMix.ToUniform(bitsOfV);
            us = Create(0.5) - Abs(u);
            K = Floor(((a + a) / us + b) * u + Create(0.5) + n * p);
        }

        public Vector<double> K { get; }

        /// <summary>The test of v is v &lt;= 0.92 - 4.2 / b, without the division.</summary>
        public Vector<long> IsInSqueeze
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => GreaterThanOrEqual(us, Create(0.07)) & GreaterThanOrEqual((Create(0.92) - v) * b, Create(4.2));
        }

        public Vector<double> Mode
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Floor((n + Vector<double>.One) * p);
        }

        /// <summary>v (2.83 + 5.1 / b) sd / (a / us^2 + b), with one division.</summary>
        public Vector<double> Height
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => v * (2.83 * b + Create(5.1)) * standardDeviation * (us * us) / (b * (a + b * (us * us)));
        }
    }
}
