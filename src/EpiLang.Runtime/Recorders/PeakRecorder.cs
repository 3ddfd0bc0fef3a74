using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Recorders;

/// <summary>Finds each column's largest value on the solution itself, and the first time that it is reached.</summary>
internal sealed class PeakRecorder(RunState run) : Recorder(run)
{
    // The samples beside the ends reveal a peak that lies just inside a step.
    private static readonly double[] Fractions = [0, 1e-4, 0.25, 0.5, 0.75, 1 - 1e-4, 1];

    private readonly double[] peaks = new double[2 * run.Model.ColumnStates.Length];
    private readonly double[][] samples = [.. Fractions.Select(_ => new double[run.Model.ColumnStates.Length])];

    public override void Start()
    {
        base.Start();
        Array.Fill(peaks, double.NegativeInfinity);
    }

    public override void During(double end, IRowTarget rows)
    {
        History.Keep(instant: false);
        if (Run.IsJumpProcess && !Run.Model.MayHavePulses)
            return;
        double start = Run.Time;
        double TimeOf(int sample) => sample == Fractions.Length - 1 ? end : start + Fractions[sample] * (end - start);
        for (int s = 0; s < Fractions.Length; s++)
            ColumnsDuring(TimeOf(s)).CopyTo(samples[s], 0);
        for (int column = 0; column < samples[0].Length; column++)
        {
            for (int s = 1; s < Fractions.Length; s++)
            {
                double value = samples[s][column],
                    left = samples[s - 1][column];
                Offer(column, TimeOf(s), value);
                if (s + 1 == Fractions.Length || value <= left || samples[s + 1][column] is var right && right > value)
                    continue;
                if (value + (value - Math.Min(left, right)) > peaks[2 * column])
                    Refine(column, TimeOf(s - 1), TimeOf(s + 1));
            }
        }
    }

    public override void At(bool isLast, IRowTarget rows)
    {
        History.Keep(instant: true);
        double[] values = Columns(Run.Time, Run.Y);
        for (int column = 0; column < values.Length; column++)
            Offer(column, Run.Time, values[column]);
        if (isLast)
            rows.Add(double.NaN, peaks);
    }

    private void Offer(int column, double t, double value)
    {
        if (value > peaks[2 * column])
            (peaks[2 * column], peaks[2 * column + 1]) = (value, t);
    }

    private void Refine(int column, double low, double high)
    {
        int state = Run.Model.ColumnStates[column];
        var (time, value) = GoldenSection.Highest(
            t => state >= 0 ? Run.Interpolate(t, state) : ColumnsDuring(t)[column],
            low,
            high
        );
        Offer(column, time, value);
    }
}
