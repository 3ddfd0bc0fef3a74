using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Recorders;

/// <summary>Writes a row at the start of a jump process, at each jump and at the end.</summary>
internal sealed class JumpRecorder(RunState run, SlidingMode slide, Recording recording)
    : Recorder(run, slide, recording)
{
    private readonly double[] lastRecordedState = run.Step.NewVector();

    public override void Start()
    {
        base.Start();
        Array.Fill(lastRecordedState, double.NaN);
    }

    // Nothing changes between two jumps.
    public override void RecordStep(double end, IRowTarget rows) { }

    protected override void RecordPresentState(bool isEndOfRun, IRowTarget rows)
    {
        bool hasJumped = !Run.Y.AsSpan().SequenceEqual(lastRecordedState);
        if (!hasJumped && !isEndOfRun)
            return;

        Run.Y.CopyTo(lastRecordedState, 0);
        History.KeepState(Run.Time, Run.Y);
        rows.Add(Run.Time, EvaluateColumns(Run.Time, Run.Y));
    }
}
