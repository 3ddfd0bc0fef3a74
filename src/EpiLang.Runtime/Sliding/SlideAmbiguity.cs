using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Warns where the model does not determine a slide (Alexander and Seidman, Sliding Modes in Intersecting Switching
/// Surfaces). Staying on two surfaces fixes the share of the time on each side of each, but not how often the two
/// coincide. That matters only if a rate combines them, and often not even then, since the weights may make up for it.
/// So this changes how the surfaces coincide, lets the weights make up for it, and looks at what is left.
/// </summary>
internal static class SlideAmbiguity
{
    /// <summary>What is left must be above this share of the change, and so well clear of rounding.</summary>
    private const double MinShareLeft = 1e-7;

    /// <summary>A change below this share of the largest rate is itself rounding.</summary>
    private const double MinChange = 1e-9;

    /// <summary>Returns whether the slide is ambiguous.</summary>
    /// <param name="field">A field that has just been evaluated.</param>
    /// <param name="blend">Its blend.</param>
    public static bool Check(SlidingField field, Blend blend)
    {
        if (field.Slopes.Length < 2)
            return false;

        double[] change = ChangeCoincidences(field, blend.TermCount);
        double[] left = Compensate(field, change);
        bool isAmbiguous = EffectOf(left, field, blend) > MinShareLeft * EffectOf(change, field, blend);
        if (!isAmbiguous)
            return false;

        int[] surfaces = SurfacesToBlame(field, left);
        var run = blend.Run;
        Place? PlaceOf(int j) => run.Model.Switches.Names.FamilyAt(field.Set.Surfaces[j].Lead.Switch).Place;
        run.Warn(RunErrors.AmbiguousSlide(PlaceOf(surfaces[0]), PlaceOf(surfaces[1]), run.DescribeTime()));
        return true;
    }

    /// <summary>
    /// The change in each term when every pair of surfaces gets a covariance. The weights move too, which reveals
    /// surfaces that depend on each other and so leave a weight free.
    /// </summary>
    private static double[] ChangeCoincidences(SlidingField field, int termCount)
    {
        double[] change = new double[termCount];
        for (int term = 0; term < termCount; term++)
        {
            int[] surfaces = field.Table.SurfacesOf(term);
            for (int a = 0; a < surfaces.Length; a++)
            {
                int j = surfaces[a];
                change[term] += Irregular(j, j) * field.Table.Partial(term, j, field.Weights);
                foreach (int k in surfaces.AsSpan(0, a))
                    change[term] += Irregular(j, k) * MixedPartial(field, term, j, k);
            }
            if (!double.IsFinite(change[term]))
                change[term] = 0;
        }
        return change;
    }

    /// <summary>A number for each pair, such that the changes of symmetric strata are unlikely to cancel.</summary>
    private static double Irregular(int j, int k) => 1 + Math.Sin((j + 1.0) * (k + 1.0) + j + k) / 2;

    private static double MixedPartial(SlidingField field, int term, int j, int k)
    {
        double[] weights = field.Weights;
        double weight = weights[k];
        weights[k] = 1;
        double onOtherSide = field.Table.Partial(term, j, weights);
        weights[k] = 0;
        double onBaseSide = field.Table.Partial(term, j, weights);
        weights[k] = weight;
        return onOtherSide - onBaseSide;
    }

    private static double[] Compensate(SlidingField field, double[] change)
    {
        double[] slopeChanges = new double[field.Slopes.Length];
        for (int j = 0; j < slopeChanges.Length; j++)
            slopeChanges[j] = field.Slopes[j].ChangeBy(change);
        double[] weightChanges = field.Solver.Compensate(field.Weights, slopeChanges);

        double[] left = [.. change];
        for (int term = 0; term < left.Length; term++)
        {
            foreach (int j in field.Table.SurfacesOf(term))
            {
                if (weightChanges[j] != 0)
                    left[term] += weightChanges[j] * field.Table.Partial(term, j, field.Weights);
            }
        }
        return left;
    }

    /// <summary>The largest change in the right-hand side that these changes in the terms make.</summary>
    private static double EffectOf(double[] termChanges, SlidingField field, Blend blend)
    {
        double[] before = blend.Run.Step.NewVector();
        double[] difference = blend.Run.Step.NewVector();
        field.Table.EvaluateTotals(field.Weights, before);
        for (int term = 0; term < termChanges.Length; term++)
            blend.Terms[term] += termChanges[term];
        blend.EvaluateTotals(difference);

        for (int i = 0; i < before.Length; i++)
            difference[i] -= before[i];
        double effect = OdeSystem.MaxNorm(difference);
        return effect > MinChange * OdeSystem.MaxNorm(before) ? effect : 0;
    }

    /// <summary>The surfaces of the combining term that is least determined, or else the last two.</summary>
    private static int[] SurfacesToBlame(SlidingField field, double[] left)
    {
        int[] surfaces = [field.Slopes.Length - 1, field.Slopes.Length - 2];
        double largest = 0;
        for (int term = 0; term < left.Length; term++)
        {
            if (field.Table.SurfacesOf(term).Length > 1 && Math.Abs(left[term]) > largest)
            {
                surfaces = field.Table.SurfacesOf(term);
                largest = Math.Abs(left[term]);
            }
        }
        return surfaces;
    }
}
