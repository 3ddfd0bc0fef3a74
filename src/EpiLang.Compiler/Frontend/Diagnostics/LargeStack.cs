using System.Runtime.ExceptionServices;

namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>Runs the compiler's recursive passes on a stack that holds <see cref="Limits.Depth"/>, whatever thread calls them.</summary>
internal static class LargeStack
{
    private const int Bytes = 256 << 20;

    [ThreadStatic]
    private static bool isDeep;

    public static T Run<T>(Func<T> work)
        where T : class?
    {
        if (isDeep)
            return work();
        var result = new List<T>();
        ExceptionDispatchInfo? fault = null;
        var thread = new Thread(Work, Bytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        fault?.Throw();
        return result[0];

        void Work()
        {
            isDeep = true;
            try
            {
                result.Add(work());
            }
            catch (Exception error)
            {
                fault = ExceptionDispatchInfo.Capture(error);
            }
        }
    }

    public static Lazy<T> Lazy<T>(Func<T> work)
        where T : class? => new(() => Run(work));
}
