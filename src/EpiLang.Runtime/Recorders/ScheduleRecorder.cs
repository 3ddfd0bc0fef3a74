using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Sliding;

namespace EpiLang.Runtime.Recorders;

/// <summary>Writes the rows of a schedule, each with its own spans and its own numbers from the data.</summary>
internal sealed class ScheduleRecorder(RunState run, SlidingMode slide, Recording recording, RowSchedule schedule)
    : GridRecorder(run, slide, recording with { Settings = recording.Settings with { Times = schedule.Times } })
{
    private int nextOpening;

    protected override double NextOpening
    {
        get
        {
            double[] openings = schedule.Openings;
            double justAfterNow = Run.Time + Run.Settings.TimeResolution(Run.Time);
            while (nextOpening < openings.Length && openings[nextOpening] <= justAfterNow)
                nextOpening++;

            double ofWrittenWindows = base.NextOpening;
            return nextOpening < openings.Length ? Math.Min(openings[nextOpening], ofWrittenWindows) : ofWrittenWindows;
        }
    }

    private ScheduledRow Row => schedule.Rows[(int)NextRow];

    public override void Start()
    {
        base.Start();
        nextOpening = 0;
    }

    protected override void SupplyInputs(double t, double[] y)
    {
        var row = Row;
        History.SupplyIncidences(row, y);
        foreach (var input in row.Inputs)
            Run.Values.Data[input.Slot] = input.Value;
    }

    protected override bool IsColumnWanted(int column) => Row.WantsColumn(column);
}
