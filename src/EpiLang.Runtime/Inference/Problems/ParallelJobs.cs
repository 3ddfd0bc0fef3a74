using System.Runtime.ExceptionServices;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Shares independent jobs among threads, each of which has an objective of its own.</summary>
internal static class ParallelJobs
{
    /// <summary>
    /// Returns the results in the order of the jobs, or rethrows the first exception. A result depends on its job
    /// alone, never on the threads.
    /// </summary>
    public static TResult[] Run<TJob, TResult>(
        IReadOnlyList<TJob> jobs,
        int threads,
        Func<Objective> createObjective,
        Func<Objective, TJob, TResult> work
    )
        where TJob : class
        where TResult : class
    {
        var results = new TResult[jobs.Count];
        int lastTaken = -1;
        ExceptionDispatchInfo? failure = null;

        RunOnThreads(Math.Min(threads, jobs.Count), TakeJobs);
        failure?.Throw();
        return results;

        void TakeJobs()
        {
            try
            {
                var objective = createObjective();
                while (failure is null)
                {
                    int job = Interlocked.Increment(ref lastTaken);
                    if (job >= jobs.Count)
                        break;
                    results[job] = work(objective, jobs[job]);
                }
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
        }
    }

    /// <summary>The calling thread counts as one of the threads.</summary>
    private static void RunOnThreads(int count, ThreadStart work)
    {
        var otherThreads = new List<Thread>();
        for (int k = 1; k < count; k++)
        {
            var thread = new Thread(work) { IsBackground = true };
            thread.Start();
            otherThreads.Add(thread);
        }

        work();
        foreach (var thread in otherThreads)
            thread.Join();
    }
}
