namespace EpiLang.Cli.Commands;

/// <summary>Most of a short run is the first use of the parser and of the expression compiler. Another core can do that meanwhile.</summary>
internal static class WarmUp
{
    public static void Begin(string[] args)
    {
        if (args.Length > 1 && Environment.ProcessorCount > 1) new Thread(EpiModel.WarmUp) { IsBackground = true }.Start();
    }
}
