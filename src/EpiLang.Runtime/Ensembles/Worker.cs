using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Ensembles;

/// <summary>Runs chunks on one thread: on lanes where the model allows, refilling each lane as its run ends.</summary>
/// <param name="study">The runs.</param>
/// <param name="shape">The lanes to use.</param>
/// <param name="spill">Null if a chunk's rows fit in memory. Otherwise chunks are single runs, and this takes the rows so far.</param>
/// <param name="progress">Is told of each further part of a run that is done.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Worker(
    Study study,
    LaneShape shape,
    Action<Chunk>? spill,
    Action<double> progress,
    CancellationToken cancellation
)
{
    private const int CellsBeforeSpill = 1 << 18;

    private readonly RowTimes times = new(study.Settings);
    private Seat[] seats = [];
    private LaneBatch? batch;
    private ModelVariant variant = study.FirstVariant;

    private Study Study => study;

    public void Run(Chunk chunk)
    {
        var model = variant.Model;
        variant = study.VariantOf(chunk.First);
        if (seats.Length == 0 || variant.Model != model)
            TakeSeats();
        chunk.Rows.Resize(spill is null ? (int)(chunk.Count * times.Count) : 0);
        chunk.Notes.Clear();
        if (batch is not null && chunk.Count > 1)
            RunOnLanes(batch, chunk);
        else
            RunInTurn(chunk);
    }

    private void TakeSeats()
    {
        var method = study.Settings.Method.Initial;
        var kernel = shape.Count > 1 && spill is null ? variant.Model.Dynamics.Unrolled(method) : null;
        batch = kernel is null ? null : new LaneBatch(kernel, shape, variant.Model, method);
        seats =
        [
            .. Enumerable
                .Range(0, batch is null ? 1 : shape.Count)
                .Select(_ => new Seat(this, new Simulation(variant.Model, study.Settings))),
        ];
    }

    private void RunInTurn(Chunk chunk)
    {
        for (int index = 0; index < chunk.Count; index++)
        {
            double done = 0;
            if (seats[0].Start(chunk, index))
                seats[0].FinishAlone(chunk.Count > 1 ? null : part => progress(-done + (done = part)));
            progress(1 - done);
        }
    }

    private void RunOnLanes(LaneBatch lanes, Chunk chunk)
    {
        int next = 0,
            busy = 0;
        for (int lane = 0; lane < seats.Length; lane++)
            busy += Refill(lane) ? 1 : 0;
        while (busy > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            lanes.Advance();
            for (int lane = 0; lane < seats.Length; lane++)
            {
                if (
                    lanes.Unload(lane, seats[lane].Simulation)
                    && !(seats[lane].Attend() && Board(lane))
                    && !Refill(lane)
                )
                    busy--;
            }
        }
        progress(chunk.Count);

        bool Board(int lane)
        {
            if (lanes.Load(lane, seats[lane].Simulation))
                return true;
            seats[lane].FinishAlone(null);
            return false;
        }

        bool Refill(int lane)
        {
            while (next < chunk.Count)
            {
                if (seats[lane].Start(chunk, next++) && Board(lane))
                    return true;
            }
            lanes.Clear(lane);
            return false;
        }
    }

    private Span<double> NextRow(Chunk chunk, int index, long row)
    {
        if (spill is null)
            return chunk.Rows[(int)(index * times.Count + row)];
        if ((long)chunk.Rows.Count * study.RunSchema.Width >= CellsBeforeSpill)
            spill(chunk);
        return chunk.Rows.Append();
    }

    /// <summary>One run at a time, and where its rows go. The methods that advance it return whether it goes on.</summary>
    private sealed class Seat(Worker worker, Simulation simulation) : IRowTarget
    {
        private readonly RunSetup setup = new();
        private readonly double[] keys = new double[worker.Study.KeyCount];
        private readonly int firstQuantity = worker.Study.RunSchema.FirstQuantity;
        private Chunk chunk = new(0);
        private int index;
        private long row;

        public Simulation Simulation => simulation;

        public bool Start(Chunk within, int position)
        {
            (chunk, index, row) = (within, position, 0);
            worker.Study.Describe(chunk.First + index, worker.variant, setup, keys);
            return Guarded(static (seat, _) => seat.Simulation.Start(seat.setup, seat), null);
        }

        public bool Attend() => Guarded(static (seat, _) => seat.Simulation.HandleStep(), null);

        public void FinishAlone(Action<double>? progress) =>
            Guarded(static (seat, report) => seat.Finish(report), progress);

        public void Add(double t, ReadOnlySpan<double> values)
        {
            var cells = worker.NextRow(chunk, index, row++);
            for (int c = 0; c < firstQuantity; c++)
                cells[c] = c < keys.Length ? keys[c] : t;
            values.CopyTo(cells[firstQuantity..]);
        }

        private void Finish(Action<double>? progress) => worker.Finish(simulation, progress);

        private bool Guarded(Action<Seat, Action<double>?> advance, Action<double>? progress)
        {
            try
            {
                advance(this, progress);
                if (!simulation.IsFinished)
                    return true;
                foreach (var warning in simulation.State.Warnings)
                    Note(warning);
            }
            catch (EpiLangException failure)
                when (worker.Study.RunCount > 1 && failure.Kind != FailureKind.Options && !failure.ConcernsEveryRun)
            {
                Note(failure.Diagnostics[0]);
                worker.LeaveEmpty(this, ref row);
            }
            return false;
        }

        private void Note(Diagnostic diagnostic) => chunk.Notes.Add((chunk.First + index, diagnostic));
    }

    private void Finish(Simulation simulation, Action<double>? report) => simulation.Finish(report, cancellation);

    private void LeaveEmpty(Seat seat, ref long row)
    {
        double[] empty = [.. Enumerable.Repeat(double.NaN, study.RunSchema.Width - study.RunSchema.FirstQuantity)];
        if (study.Settings.EveryEvent)
            seat.Add(study.Settings.To, empty);
        else
        {
            if (spill is null)
                row = 0;
            while (row < times.Count)
                seat.Add(times[row], empty);
        }
    }
}
