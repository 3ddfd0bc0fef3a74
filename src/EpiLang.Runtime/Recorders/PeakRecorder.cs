using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Recorders;

/// <summary>
/// Finds each column's largest value on the solution itself, and the first time that it is reached.
/// Each step is sampled at a few points, and a local maximum among them is refined by golden-section search.
/// </summary>
internal sealed class PeakRecorder : Recorder
{
    private static readonly double[] SampleFractions = PeakSamples.Fractions;
    private static readonly int LastSample = SampleFractions.Length - 1;

    private readonly double[] sampleTimes = new double[SampleFractions.Length];

    /// <summary>For each sample of the pending step, the value of each column.</summary>
    private readonly double[][] samples = new double[SampleFractions.Length][];

    /// <summary>The run's one row: each column's peak, followed by its time.</summary>
    private readonly double[] row;

    public PeakRecorder(RunState run, SlidingMode slide, Recording recording)
        : base(run, slide, recording)
    {
        row = new double[2 * Columns.Count];
        for (int sample = 0; sample < samples.Length; sample++)
            samples[sample] = new double[Columns.Count];
    }

    public override void Start()
    {
        base.Start();
        Array.Fill(row, double.NegativeInfinity);
    }

    public override void RecordStep(double end, IRowTarget rows)
    {
        History.KeepStep(end);

        bool isConstantWithinStep = Run.IsJumpProcess && !Run.Model.MayHavePulses;
        if (isConstantWithinStep)
            return;

        SampleStep(end);
        for (int column = 0; column < Columns.Count; column++)
        {
            // The start counts too, since a kernel may have passed over the steps that rose to it.
            for (int sample = 0; sample <= LastSample; sample++)
            {
                KeepIfHighest(column, sampleTimes[sample], samples[sample][column]);
                if (sample > 0 && sample < LastSample && MayHideNewPeak(column, sample))
                    Refine(column, sampleTimes[sample - 1], sampleTimes[sample + 1]);
            }
        }
    }

    /// <summary>Tells a kernel that watches peaks how high each column has been.</summary>
    public void CopyPeaksTo(LaneStep lane)
    {
        for (int column = 0; column < Columns.Count; column++)
        {
            lane.PeakOf(column) = PeakOf(column);
            lane.PeakTimeOf(column) = row[2 * column + 1];
        }
    }

    /// <summary>Takes any higher peaks that the kernel has kept.</summary>
    public void TakePeaksFrom(LaneStep lane)
    {
        for (int column = 0; column < Columns.Count; column++)
            KeepIfHighest(column, lane.PeakTimeOf(column), lane.PeakOf(column));
    }

    protected override void RecordPresentState(bool isEndOfRun, IRowTarget rows)
    {
        History.KeepState(Run.Time, Run.Y);

        double[] values = EvaluateColumns(Run.Time, Run.Y);
        for (int column = 0; column < values.Length; column++)
            KeepIfHighest(column, Run.Time, values[column]);

        if (isEndOfRun)
            rows.Add(double.NaN, row);
    }

    private void SampleStep(double end)
    {
        double start = Run.Time;
        for (int sample = 0; sample <= LastSample; sample++)
        {
            sampleTimes[sample] = sample == LastSample ? end : start + SampleFractions[sample] * (end - start);
            InterpolateColumns(sampleTimes[sample]).CopyTo(samples[sample], 0);
        }
    }

    /// <summary>Whether the sample is a local maximum whose true top could pass the peak found so far.</summary>
    private bool MayHideNewPeak(int column, int sample)
    {
        double before = samples[sample - 1][column];
        double value = samples[sample][column];
        double after = samples[sample + 1][column];
        if (value <= before || after > value)
            return false;

        // The top is taken to lie no further above the sample than the sample lies above its lower neighbour.
        double highestPossible = value + (value - Math.Min(before, after));
        return highestPossible > PeakOf(column);
    }

    private void Refine(int column, double from, double to)
    {
        // A column that shows a state is interpolated alone, which spares evaluating all the others.
        int state = Columns.States[column];
        double ValueAt(double t) => state >= 0 ? Run.Interpolate(t, state) : InterpolateColumns(t)[column];

        var (time, value) = GoldenSection.Maximise(ValueAt, from, to);
        KeepIfHighest(column, time, value);
    }

    private double PeakOf(int column) => row[2 * column];

    private void KeepIfHighest(int column, double t, double value)
    {
        if (value > PeakOf(column))
        {
            row[2 * column] = value;
            row[2 * column + 1] = t;
        }
    }
}
