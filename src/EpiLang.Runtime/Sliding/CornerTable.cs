namespace EpiLang.Runtime.Sliding;

/// <summary>
/// The value of each term of a blend at each corner of the surfaces that it reads, and the multilinear interpolation
/// between them.
/// </summary>
internal sealed class CornerTable
{
    /// <summary>
    /// A compartment that has run out holds, on the other side of its surface, what flows into it in this time. That is
    /// too little to matter, but it gives a value to a share such as S / (S + R).
    /// </summary>
    private const double TraceTime = 1e-30;

    /// <summary>A term that a trace changes by less than this share of the inflow keeps its exact value.</summary>
    private const double NegligibleShare = 1e-15;

    /// <summary>Keeps the reciprocal of a trace finite.</summary>
    private const double MinTrace = 1e-300;

    private readonly Blend blend;
    private readonly int[] bitsOfTerm;
    private readonly int[] firstValues;
    private readonly int[] nextValues;
    private readonly double[] values;

    /// <summary>For each value, how much more often its corner occurs than if surfaces were independent.</summary>
    private readonly double[] excessShares;

    /// <summary>For each term, what that adds to its average.</summary>
    private readonly double[] corrections;

    public CornerTable(Blend blend, SurfaceSet set)
    {
        this.blend = blend;
        Layout = new CornerLayout(blend, set);
        bitsOfTerm = Array.ConvertAll(Layout.SurfacesOfTerm, Layout.BitsOf);
        firstValues = new int[blend.TermCount];
        nextValues = new int[blend.TermCount];

        int valueCount = 0;
        for (int term = 0; term < firstValues.Length; term++)
        {
            firstValues[term] = valueCount;
            valueCount += 1 << SurfacesOf(term).Length;
        }
        values = new double[valueCount];
        excessShares = new double[valueCount];
        corrections = new double[blend.TermCount];
    }

    public CornerLayout Layout { get; }

    /// <summary>Whether the last traces made a difference, as they do where a rate is 0/0 on a surface.</summary>
    public bool NeedsTraces { get; private set; }

    /// <summary>For each surface, a sample of the sides that it takes. It is null if they are independent.</summary>
    public bool[][]? Coincidences { get; private set; }

    public int[] SurfacesOf(int term) => Layout.SurfacesOfTerm[term];

    /// <summary>Takes effect with the next <see cref="Fill"/>.</summary>
    public void SetCoincidences(bool[][]? sides)
    {
        Coincidences = sides;
        Array.Clear(excessShares);
        Array.Clear(corrections);
        for (int term = 0; term < firstValues.Length && sides is not null; term++)
        {
            int[] surfaces = SurfacesOf(term);
            if (surfaces.Length > 1)
                CornerShares.Excess(Array.ConvertAll(surfaces, j => sides[j])).CopyTo(excessShares, firstValues[term]);
        }
    }

    /// <summary>Evaluates the terms at the blend's point.</summary>
    public void Fill()
    {
        NeedsTraces = false;
        Visit(negligibleChange: null);
    }

    /// <summary>Evaluates them again, with a trace in each compartment that has run out.</summary>
    /// <param name="emptied">Those compartments.</param>
    /// <param name="inflows">For each element of the state, the rate in proportion to which it gets its trace.</param>
    public void RefillWithTraces(int[] emptied, double[] inflows)
    {
        double largestInflow = 0;
        foreach (int i in emptied)
        {
            blend.State[i] = inflows[i] > 0 ? Math.Max(TraceTime * inflows[i], MinTrace) : 0;
            largestInflow = Math.Max(largestInflow, inflows[i]);
        }

        Visit(NegligibleShare * largestInflow);

        foreach (int i in emptied)
            blend.State[i] = 0;
    }

    /// <summary>The term's average if every weight is 0.</summary>
    public double BaseValue(int term) => values[firstValues[term]] + corrections[term];

    /// <summary>The term's average, if the solution spends these shares of the time on the other sides.</summary>
    public double Average(int term, double[] weights)
    {
        int[] surfaces = SurfacesOf(term);
        return Interpolate(firstValues[term], surfaces, surfaces.Length, weights) + corrections[term];
    }

    /// <summary>The partial derivative of the average by one surface's weight.</summary>
    public double Partial(int term, int surface, double[] weights)
    {
        double weight = weights[surface];
        weights[surface] = 1;
        double onOtherSide = Average(term, weights);
        weights[surface] = 0;
        double onBaseSide = Average(term, weights);
        weights[surface] = weight;
        return onOtherSide - onBaseSide;
    }

    /// <summary>Computes the blend's totals from the averages of all the terms.</summary>
    public void EvaluateTotals(double[] weights, double[] result)
    {
        var terms = blend.Terms;
        for (int term = 0; term < terms.Length; term++)
            terms[term] = Average(term, weights);
        blend.EvaluateTotals(result);
    }

    private void Visit(double? negligibleChange)
    {
        firstValues.CopyTo(nextValues, 0);
        for (int corner = 0; corner < Layout.CornerCount; corner++)
        {
            Layout.SetModes(corner);
            double[] terms = blend.EvaluateTerms();
            for (int term = 0; term < terms.Length; term++)
            {
                // A term's own corners are those on the base side of every colour that it does not read.
                if ((corner & ~bitsOfTerm[term]) != 0)
                    continue;

                Store(nextValues[term], terms[term], negligibleChange);
                nextValues[term]++;
            }
        }

        if (Coincidences is not null)
            ComputeCorrections();
    }

    private void ComputeCorrections()
    {
        for (int term = 0; term < corrections.Length; term++)
        {
            corrections[term] = 0;
            for (int position = firstValues[term]; position < nextValues[term]; position++)
            {
                if (excessShares[position] != 0)
                    corrections[term] += excessShares[position] * values[position];
            }
        }
    }

    private void Store(int position, double value, double? negligibleChange)
    {
        if (negligibleChange is { } negligible)
        {
            if (Math.Abs(value - values[position]) <= negligible)
                return;
            NeedsTraces = true;
        }
        values[position] = value;
    }

    /// <summary>Interpolates over this many of the surfaces. A side of weight 0 is not read.</summary>
    private double Interpolate(int first, int[] surfaces, int count, double[] weights)
    {
        if (count == 0)
            return values[first];

        int last = count - 1;
        int firstOnOtherSide = first + (1 << last);
        double weight = weights[surfaces[last]];
        if (weight == 0 || weight == 1)
            return Interpolate(weight == 0 ? first : firstOnOtherSide, surfaces, last, weights);

        double onBaseSide = Interpolate(first, surfaces, last, weights);
        return onBaseSide + weight * (Interpolate(firstOnOtherSide, surfaces, last, weights) - onBaseSide);
    }
}
