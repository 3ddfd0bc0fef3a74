namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>
/// Runs the compiler's recursive passes on a stack that has room for <see cref="Limits.MaxDepth"/> levels, however
/// small the stack of the calling thread is.
/// </summary>
internal static class LargeStack
{
    private const int StackBytes = 256 * 1024 * 1024;

    [ThreadStatic]
    private static bool isOnLargeStack;

    /// <summary>Waits for the work to end, and returns its result or rethrows its exception.</summary>
    public static T Run<T>(Func<T> work)
        where T : class? => isOnLargeStack ? work() : Start(work).Wait();

    /// <summary>Starts the work on a thread of its own.</summary>
    public static LargeStackWork<T> Start<T>(Func<T> work)
        where T : class?
    {
        T MarkAndRun()
        {
            isOnLargeStack = true;
            return work();
        }

        return new LargeStackWork<T>(MarkAndRun, StackBytes).Start();
    }

    /// <summary>A value that is computed on the large stack when it is first needed.</summary>
    public static Lazy<T> Lazy<T>(Func<T> work)
        where T : class? => new(() => Run(work));
}
