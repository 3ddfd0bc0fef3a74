using System.Runtime.ExceptionServices;

namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>Work on a thread of its own. Unlike a <see cref="Task"/>, it can choose the size of its stack.</summary>
internal sealed class LargeStackWork<T>
    where T : class?
{
    private readonly Thread thread;
    private T? result;
    private ExceptionDispatchInfo? failure;

    public LargeStackWork(Func<T> work, int stackBytes)
    {
        thread = new Thread(() => RunAndCapture(work), stackBytes) { IsBackground = true };
    }

    public LargeStackWork<T> Start()
    {
        thread.Start();
        return this;
    }

    /// <summary>Waits for the work to end, and returns its result or rethrows its exception.</summary>
    public T Wait()
    {
        thread.Join();
        failure?.Throw();
        return result!;
    }

    private void RunAndCapture(Func<T> work)
    {
        try
        {
            result = work();
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }
    }
}
