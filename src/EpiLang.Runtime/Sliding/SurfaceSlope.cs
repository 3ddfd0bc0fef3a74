namespace EpiLang.Runtime.Sliding;

/// <summary>
/// How fast the solution moves across one surface, towards its other side, as a function of the weights of all the
/// surfaces. The solution stays on the surface where this is 0.
/// </summary>
internal sealed class SurfaceSlope
{
    private readonly Surface surface;
    private readonly CornerTable table;
    private readonly TermEffects effects;
    private readonly int[] terms;
    private readonly double[] termEffects;
    private double baseSlope;

    public SurfaceSlope(Surface surface, CornerTable table, TermEffects effects)
    {
        this.surface = surface;
        this.table = table;
        this.effects = effects;
        terms = effects.TermsOf(surface.Lead);
        termEffects = new double[terms.Length];
    }

    /// <summary>The sum of the magnitudes of the parts of the last slope, against which rounding is judged.</summary>
    public double Size { get; private set; }

    /// <summary>The surfaces on whose weights the slope may depend.</summary>
    public HashSet<int> SurfacesRead()
    {
        var surfaces = new HashSet<int>();
        foreach (int term in terms)
            surfaces.UnionWith(table.SurfacesOf(term));
        return surfaces;
    }

    /// <summary>Moves to the blend's point.</summary>
    /// <param name="baseDerivatives">The right-hand side there, on the base side of every surface.</param>
    /// <param name="returnRate">The rate at which a solution that has drifted is to come back to the surface.</param>
    public void Measure(double[] baseDerivatives, double returnRate)
    {
        baseSlope = surface.Lead.SlopeAlong(baseDerivatives) + returnRate * surface.Lead.Level;
        effects.Compute(surface.Lead, termEffects);
    }

    public double At(double[] weights)
    {
        double slope = baseSlope;
        Size = Math.Abs(baseSlope);
        for (int k = 0; k < terms.Length; k++)
        {
            if (termEffects[k] == 0)
                continue;

            double baseValue = table.BaseValue(terms[k]);
            double change = termEffects[k] * (table.Average(terms[k], weights) - baseValue);
            slope += change;

            // Where a slide ends the change is tiny, yet it still has the rounding error of the whole term.
            Size += Math.Abs(change) + Math.Abs(termEffects[k] * baseValue);
        }
        return surface.OtherSide * slope;
    }

    /// <summary>The slope if one surface had another weight.</summary>
    public double At(double[] weights, int changed, double weight)
    {
        double original = weights[changed];
        weights[changed] = weight;
        double slope = At(weights);
        weights[changed] = original;
        return slope;
    }

    /// <summary>The change in the slope that these changes in the terms would make.</summary>
    public double ChangeBy(double[] termChanges)
    {
        double change = 0;
        for (int k = 0; k < terms.Length; k++)
            change += termEffects[k] * termChanges[terms[k]];
        return surface.OtherSide * change;
    }

    /// <summary>Adds the partial derivative by each weight to the row, in the column given for its surface.</summary>
    public void AddPartials(double[] weights, double[] row, int[] columns)
    {
        for (int k = 0; k < terms.Length; k++)
        {
            if (termEffects[k] == 0)
                continue;

            foreach (int other in table.SurfacesOf(terms[k]))
            {
                // A pool with no inflow has no trace, so its other side may have no value. Its weight then stays 0.
                double partial = termEffects[k] * table.Partial(terms[k], other, weights);
                if (double.IsFinite(partial))
                    row[columns[other]] += surface.OtherSide * partial;
            }
        }
    }
}
