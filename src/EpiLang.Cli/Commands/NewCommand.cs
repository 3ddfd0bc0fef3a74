using System.CommandLine;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

internal sealed class NewCommand : EpiCommand
{
    private const string Folder = "examples/";

    public NewCommand()
        : base("new", "Write a bundled example to EXAMPLE.epi; with no name, list them")
    {
        Arguments.Add(new Argument<string>("EXAMPLE") { Description = "Its name", Arity = ArgumentArity.ZeroOrOne });
        Flag("--out", "FILE", "Another name for the file");
    }

    private static IEnumerable<string> Files =>
        typeof(NewCommand)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
            .Select(name => name[Folder.Length..])
            .Order(StringComparer.Ordinal);

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        string[] names = [.. Files.Where(file => Path.GetExtension(file) == ".epi").Select(file => file[..^4])];
        if (arguments.Text("EXAMPLE")?.Replace(".epi", "") is not { } wanted)
        {
            terminal.Print(
                $"{DocumentWriter.Aligned([.. names.Select(name => new[] { name, Summary(name) })])}\n\nWrite one with: epilang new sirt\n"
            );
            return App.Done;
        }
        if (!names.Contains(wanted))
            throw InputErrors.BadOption(
                $"there is no example '{wanted}'",
                Wording.Suggest(wanted, names, "'epilang new' lists them")
            );

        string path = arguments.Text("--out") ?? wanted + ".epi",
            model = Content(wanted + ".epi");
        var tables = Files
            .Where(file => Path.GetExtension(file) != ".epi" && model.Contains(file, StringComparison.Ordinal))
            .Select(file => (Path: Path.Combine(Path.GetDirectoryName(path) ?? "", file), Text: Content(file)))
            .Where(table => !File.Exists(table.Path) || File.ReadAllText(table.Path) != table.Text);
        List<(string Path, string Text)> writes = [(path, model), .. tables];
        foreach (var (taken, _) in writes.Where(write => Path.Exists(write.Path)))
            throw InputErrors.CannotWrite(taken, "it exists already", "rename it, or work in another folder");
        writes.ForEach(write => AtomicFile.WriteText(write.Path, write.Text, overwrite: false));
        terminal.Say($"wrote {Wording.List(writes.Select(write => write.Path))}; try: epilang run {path}");
        return App.Done;
    }

    private static string Summary(string name) =>
        Content(name + ".epi")
            .Split('\n')
            .First(line => line.StartsWith("model ", StringComparison.Ordinal))
            .Split('"')[1];

    private static string Content(string file)
    {
        using var reader = new StreamReader(
            typeof(NewCommand).Assembly.GetManifestResourceStream(Folder + file) ?? Stream.Null
        );
        return reader.ReadToEnd();
    }
}
