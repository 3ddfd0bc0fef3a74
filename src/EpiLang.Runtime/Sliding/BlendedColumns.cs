using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Computes a table's columns during a slide. A condition that changes at one of the slide's surfaces is averaged over
/// the two sides, with the weights that the rates have.
/// </summary>
internal sealed class BlendedColumns(RunState run, CompiledBlend compiled)
{
    private readonly Blend blend = new(run, compiled);
    private readonly int[] allSwitches = [.. Enumerable.Range(0, compiled.Kinds.Length)];
    private readonly double[] derivatives = run.Step.NewVector();
    private readonly double[] columns = new double[compiled.Totals.Value.ResultSize];

    // The conditions are matched to the surfaces once in each step that has rows.
    private CornerTable? table;
    private Slide? matchedSlide;
    private double matchedTime;

    /// <summary>The next call overwrites the returned array.</summary>
    public double[] Evaluate(Slide slide, double t, double[] y)
    {
        var field = slide.Field;
        field.TryEvaluate(t, y, derivatives);
        double[] weights = Array.ConvertAll(field.Weights, weight => Math.Clamp(weight, 0, 1));

        blend.MoveTo(t, y);
        blend.SettleModes(allSwitches);
        if (table is null || slide != matchedSlide || run.Time != matchedTime)
        {
            table = new CornerTable(blend, MatchSurfaces(field.Set));
            table.SetCoincidences(field.Table.Coincidences);
            matchedSlide = slide;
            matchedTime = run.Time;
        }

        table.Fill();
        if (field.Emptied.Length > 0)
            table.RefillWithTraces(field.Emptied, field.TraceShares);
        table.EvaluateTotals(weights, columns);
        return columns;
    }

    /// <summary>The same surfaces in the same order, with the switches of the columns.</summary>
    private SurfaceSet MatchSurfaces(SurfaceSet sliding)
    {
        var copies = sliding.All.ToDictionary(surface => surface, surface => surface.WithoutSwitches());
        var copiesByState = copies.Values.ToLookup(surface => surface.Lead.FirstState);

        blend.Measure(blend.Thresholds);
        foreach (var threshold in blend.Thresholds.Where(threshold => threshold.HasNormal))
        {
            foreach (var surface in copiesByState[threshold.FirstState])
            {
                if (surface.TryAdd(threshold, run))
                    break;
            }
        }

        Surface CopyOf(Surface surface) => copies[surface];
        SurfaceUnion CopyUnion(SurfaceUnion union) => new(CopyOf(union.Surface), union.Parts.ConvertAll(CopyOf));
        return new SurfaceSet(sliding.Surfaces.ConvertAll(CopyOf), sliding.Unions.ConvertAll(CopyUnion));
    }
}
