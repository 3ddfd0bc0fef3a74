using System.CommandLine;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

internal sealed class NewCommand : EpiCommand
{
    public NewCommand()
        : base("new", "Write a bundled example to EXAMPLE.epi; with no name, list them")
    {
        Arguments.Add(new Argument<string>("EXAMPLE") { Description = "Its name", Arity = ArgumentArity.ZeroOrOne });
        AddFlag("--out", "FILE", "Another name for the file");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        if (arguments.Text("EXAMPLE")?.Replace(".epi", "") is { } name)
            WriteExample(name, arguments.Text("--out") ?? name + ".epi", terminal);
        else
            ListExamples(terminal);
        return ExitCode.Done;
    }

    private static void ListExamples(Terminal terminal)
    {
        var names = BundledExamples.Names();
        int width = names.Max(name => name.Length);
        var lines = names.Select(name => $"  {name.PadRight(width)}   {BundledExamples.DescriptionOf(name)}\n");
        terminal.WriteResult($"{string.Concat(lines)}\nWrite one with: epilang new sirt\n");
    }

    /// <summary>Writes the model and the tables that it names, or nothing at all if a file is in the way.</summary>
    private static void WriteExample(string name, string modelPath, Terminal terminal)
    {
        var names = BundledExamples.Names();
        if (!names.Contains(name))
        {
            string remedy = Wording.Suggest(name, names, "'epilang new' lists them");
            throw InputErrors.BadOption($"there is no example '{name}'", remedy);
        }

        var files = FilesToWrite(name, modelPath);
        if (files.Find(file => Path.Exists(file.Path)) is { } inTheWay)
            throw InputErrors.CannotWrite(inTheWay.Path, "it exists already", "rename it, or work in another folder");

        foreach (var file in files)
            AtomicFile.WriteText(file.Path, file.Text, overwrite: false);
        terminal.WriteMessage($"wrote {Wording.List(files.Select(file => file.Path))}; try: epilang run {modelPath}");
    }

    private static List<NewFile> FilesToWrite(string name, string modelPath)
    {
        List<NewFile> files = [new(modelPath, BundledExamples.ModelText(name))];
        foreach (string table in BundledExamples.TablesOf(name))
        {
            string path = Path.Combine(Path.GetDirectoryName(modelPath) ?? "", table);
            string text = BundledExamples.FileText(table);
            bool isThereAlready = File.Exists(path) && File.ReadAllText(path) == text;
            if (!isThereAlready)
                files.Add(new NewFile(path, text));
        }
        return files;
    }

    private sealed record NewFile(string Path, string Text);
}
