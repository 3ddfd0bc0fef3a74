using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EpiLang.Runtime.Stochastic;

/// <summary>
/// Makes many exact binomial or Poisson draws at once, on SIMD vectors. The caller fills the start of
/// <see cref="Trials"/>, <see cref="Chances"/> and <see cref="Seeds"/>, draws, and reads <see cref="Counts"/>.
/// A count depends on its own three inputs alone: not on its place, its neighbours or the processor.
/// </summary>
/// <remarks>
/// The work is cut into short passes over the arrays. The processor can then overlap the arithmetic of successive
/// vectors, and a branch that it mispredicts wastes little.
/// </remarks>
internal sealed class BinomialBatch
{
    /// <summary>As a number of trials, this makes a draw of departures Poisson, with the hazard as its mean.</summary>
    public const double Unlimited = double.PositiveInfinity;

    /// <summary>Inversion takes a time that grows with the total hazard. From here on, rejection is quicker.</summary>
    private const double MinHazardForRejection = 32;

    /// <summary>With this hazard, a trial succeeds with the probability one half.</summary>
    private const double EvenHazard = VectorMath.LogOfTwo;

    /// <summary>With this many trials for each success, further trials change no probability in a double.</summary>
    private const double MaxTrialsPerSuccess = 1e20;

    [ThreadStatic]
    private static BinomialBatch? batchOfThread;

    /// <summary>The vectors in which a draw may be above 0.</summary>
    private readonly int[] liveVectors;

    /// <summary>The draws that count failures, because successes are the likelier.</summary>
    private readonly Vector<long>[] isMirrored;

    private readonly BinomialInversion inversion;
    private readonly BinomialRejection rejection;

    public BinomialBatch(int capacity)
    {
        int vectorCount = VectorsFor(capacity);
        int length = vectorCount * Vector<double>.Count;
        Trials = new double[length];
        Chances = new double[length];
        Seeds = new ulong[length];
        Counts = new double[length];
        liveVectors = new int[vectorCount];
        isMirrored = new Vector<long>[vectorCount];
        inversion = new BinomialInversion(vectorCount);
        rejection = new BinomialRejection(vectorCount);
    }

    /// <summary>Whole numbers, or <see cref="Unlimited"/>.</summary>
    public double[] Trials { get; }

    /// <summary>Total hazards or odds, as the kind of draw says. NaN counts as 0. Drawing overwrites them.</summary>
    public double[] Chances { get; }

    /// <summary>A different one for each draw, such as <see cref="SplitMix"/> gives. Drawing overwrites them.</summary>
    public ulong[] Seeds { get; }

    public double[] Counts { get; }

    /// <summary>A batch for a kernel, which all threads share and which so can have none of its own.</summary>
    public static BinomialBatch ForThisThread(int capacity)
    {
        if (batchOfThread is null || batchOfThread.Trials.Length < capacity)
            batchOfThread = new BinomialBatch(capacity);
        return batchOfThread;
    }

    /// <summary>
    /// Draws how many of n people leave, when together they have the cumulative hazard H. That is binomial with
    /// p = 1 - exp(-H / n).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawDepartures(int drawCount)
    {
        int vectorCount = PadToVectors(drawCount);
        var trials = AsVectors(Trials);
        var hazards = AsVectors(Chances);
        bool isAnyMirrored = false;
        for (int i = 0; i < vectorCount; i++)
        {
            isMirrored[i] = GreaterThan(hazards[i], trials[i] * EvenHazard);
            if (isMirrored[i] == Vector<long>.Zero)
                continue;

            isAnyMirrored = true;
            hazards[i] = ConditionalSelect(isMirrored[i], HazardOfStaying(trials[i], hazards[i]), hazards[i]);
        }

        DrawLessLikelyOutcomes(vectorCount);
        if (isAnyMirrored)
            UndoMirroring(vectorCount);
    }

    /// <summary>Draws the successes in n trials that each have the odds p / (1 - p), which may be infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawWithOdds(int drawCount)
    {
        int vectorCount = PadToVectors(drawCount);
        var trials = AsVectors(Trials);
        var chances = AsVectors(Chances);
        for (int i = 0; i < vectorCount; i++)
        {
            var odds = chances[i];
            isMirrored[i] = GreaterThan(odds, Vector<double>.One);
            var lesserOdds = ConditionalSelect(isMirrored[i], Vector<double>.One / odds, odds);
            var isPossible = GreaterThan(lesserOdds, Vector<double>.Zero);
            chances[i] = (trials[i] * VectorMath.LogOnePlus(lesserOdds)) & AsVectorDouble(isPossible);
        }

        DrawLessLikelyOutcomes(vectorCount);
        UndoMirroring(vectorCount);
    }

    private static int VectorsFor(int drawCount) => (drawCount + Vector<double>.Count - 1) / Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<T>> AsVectors<T>(T[] numbers)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(numbers.AsSpan());

    /// <summary>Fills the last vector with draws that cannot succeed, and returns the number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PadToVectors(int drawCount)
    {
        int vectorCount = VectorsFor(drawCount);
        for (int i = drawCount; i < vectorCount * Vector<double>.Count; i++)
            Chances[i] = 0;
        return vectorCount;
    }

    /// <summary>The total hazard under which as many leave as stay under the given one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> HazardOfStaying(Vector<double> n, Vector<double> totalHazard)
    {
        var hazard = MinNative(totalHazard / n, Create(VectorMath.MaxExponent));
        return -n * VectorMath.LogOnePlus(-VectorMath.Exp(-hazard));
    }

    /// <summary>Draws departures whose probability is at most one half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawLessLikelyOutcomes(int vectorCount)
    {
        int liveCount = SettleRareEvents(vectorCount);
        if (liveCount == 0)
            return;

        var trials = AsVectors(Trials);
        var hazards = AsVectors(Chances);
        var bits = AsVectors(Seeds);
        foreach (int i in liveVectors.AsSpan(0, liveCount))
        {
            var hazard = hazards[i];
            var enoughTrials = MinNative((hazard + Vector<double>.One) * MaxTrialsPerSuccess, Create(double.MaxValue));
            var n = MinNative(trials[i], enoughTrials);
            var odds = VectorMath.SmallExpMinusOne(hazard / n);

            var isLarge = GreaterThanOrEqual(hazard, Create(MinHazardForRejection));
            var isSmall = AndNot(GreaterThan(hazard, Vector<double>.Zero), isLarge);
            if (isSmall != Vector<long>.Zero)
                inversion.Add(i, isSmall, n, odds, probabilityOfZero: VectorMath.Exp(-hazard), bits[i]);
            if (isLarge != Vector<long>.Zero)
                rejection.Add(i, isLarge, n, odds, bits[i]);
        }

        inversion.Draw(AsVectors(Counts));
        rejection.Draw(Counts);
    }

    /// <summary>
    /// Turns the seeds into random bits, and sets every count to 0. Nobody leaves with the probability exp(-H), which
    /// is at least 1 - H, so most draws of a rare event end here. Their hazards become 0, and the vectors that still
    /// have a hazard are listed and counted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SettleRareEvents(int vectorCount)
    {
        var hazards = AsVectors(Chances);
        var seeds = AsVectors(Seeds);
        var counts = AsVectors(Counts);
        int liveCount = 0;
        for (int i = 0; i < vectorCount; i++)
        {
            var bits = SplitMix.Scramble(seeds[i]);
            var isLive = GreaterThan(hazards[i], Vector<double>.One - SplitMix.ToUniform(bits));
            seeds[i] = bits;
            hazards[i] &= AsVectorDouble(isLive);
            counts[i] = Vector<double>.Zero;

            // A branch here would often be mispredicted.
            liveVectors[liveCount] = i;
            liveCount += isLive != Vector<long>.Zero ? 1 : 0;
        }
        return liveCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UndoMirroring(int vectorCount)
    {
        var trials = AsVectors(Trials);
        var counts = AsVectors(Counts);
        for (int i = 0; i < vectorCount; i++)
            counts[i] = ConditionalSelect(isMirrored[i], trials[i] - counts[i], counts[i]);
    }
}
