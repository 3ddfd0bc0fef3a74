using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

internal sealed class NewCommand : EpiCommand
{
    public NewCommand()
        : base("new", "Write a bundled example to EXAMPLE.epi; with no name, list them")
    {
        AddArgument("EXAMPLE", "Its name", ParameterKind.OptionalArgument);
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

    private static void WriteExample(string name, string modelPath, Terminal terminal)
    {
        var names = BundledExamples.Names();
        if (!names.Contains(name))
        {
            string remedy = Wording.Suggest(name, names, "'epilang new' lists them");
            throw InputErrors.BadOption($"there is no example '{name}'", remedy);
        }

        if (Destination.Of(modelPath).IsStream)
            PrintExample(name, modelPath, terminal);
        else
            SaveExample(name, modelPath, terminal);
    }

    /// <summary>A stream has no folder in which to put the tables.</summary>
    private static void PrintExample(string name, string streamPath, Terminal terminal)
    {
        AtomicFile.WriteText(streamPath, BundledExamples.ModelText(name));

        string[] tables = [.. BundledExamples.TablesOf(name)];
        if (tables.Length > 0)
            terminal.WriteMessage($"this example also uses {Wording.List(tables)}, which 'epilang new {name}' writes");
    }

    /// <summary>Writes the model and the tables that it names, or nothing at all if a file is in the way.</summary>
    private static void SaveExample(string name, string modelPath, Terminal terminal)
    {
        var files = FilesToWrite(name, modelPath);
        CheckNothingIsInTheWay(files.ConvertAll(file => Destination.Of(file.Path)));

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
            var output = Destination.Of(path);
            bool isThereAlready =
                !output.IsStream && File.Exists(output.Target) && File.ReadAllText(output.Target) == text;
            if (!isThereAlready)
                files.Add(new NewFile(path, text));
        }
        return files;
    }

    private static void CheckNothingIsInTheWay(List<Destination> outputs)
    {
        for (int i = 0; i < outputs.Count; i++)
        {
            var output = outputs[i];
            if (Path.Exists(output.Target))
                throw InputErrors.CannotWrite(output.Name, "it exists already", "rename it, or work in another folder");

            output.CheckCanBeWritten();
            foreach (var earlier in outputs[..i])
                output.CheckDiffersFrom(earlier);
        }
    }

    private sealed record NewFile(string Path, string Text);
}
