using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>
/// A model as checked for one set of values of its compile-time parameters, and the code compiled from it.
/// </summary>
internal sealed class ModelShape(CheckedModel model)
{
    /// <summary>Enough for every method, with a few choices of columns each.</summary>
    private const int CompilationsKept = 32;

    private readonly BoundedCache compilations = new(CompilationsKept);

    public CheckedModel Model => model;

    /// <summary>The model compiled for a method and for the columns of some tables.</summary>
    public Compilation Compile(Method method, params IReadOnlyList<ColumnChoice> tables)
    {
        string key = $"{method.Name}\n\n{string.Join("\n\n", tables.Select(table => table.Key))}";
        return Keep(key, () => ModelCompiler.Compile(model, [.. tables.Select(table => table.Resolve(model))], method));
    }

    /// <summary>
    /// Keeps whatever else is compiled from this model. The key must hold all that the result depends on.
    /// </summary>
    public T Keep<T>(string key, Func<T> compile)
        where T : class => compilations.GetOrCreate(key, compile);
}
