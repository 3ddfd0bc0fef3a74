using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using EpiLang.Cli.Commands;

namespace EpiLang.Tests.Project;

/// <summary>Holds the architecture that docs/architecture.md describes.</summary>
public class LayerTests
{
    /// <summary>Every source folder, lowest first. A folder may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "EpiLang.Runtime/Diagnostics",
        "EpiLang.Runtime/Files",
        "EpiLang.Runtime/Contract",
        "EpiLang.Runtime/LinearAlgebra",
        "EpiLang.Runtime/Integration",
        "EpiLang.Runtime/Sliding",
        "EpiLang.Runtime/Switching",
        "EpiLang.Runtime/Stochastic",
        "EpiLang.Runtime/Reproduction",
        "EpiLang.Runtime/Recorders",
        "EpiLang.Runtime/Simulations",
        "EpiLang.Runtime/Tables/Cells",
        "EpiLang.Runtime/Tables/Formats",
        "EpiLang.Runtime/Tables/Formats/Delimited",
        "EpiLang.Runtime/Tables/Formats/Excel",
        "EpiLang.Runtime/Tables/Formats/ParquetFiles",
        "EpiLang.Runtime/Tables/Reading",
        "EpiLang.Runtime/Tables/Times",
        "EpiLang.Runtime/Tables/Strata",
        "EpiLang.Runtime/Tables/Series",
        "EpiLang.Runtime/Tables/Writing",
        "EpiLang.Runtime/Ensembles",
        "EpiLang.Runtime/Tables/Shards",
        "EpiLang.Runtime/Convergence",
        "EpiLang.Runtime/Inference/Problems",
        "EpiLang.Runtime/Inference/Data",
        "EpiLang.Runtime/Inference/Optimisation",
        "EpiLang.Runtime/Inference/Results",
        "EpiLang.Runtime/Inference/Profiles",
        "EpiLang.Runtime/Inference/Sampling",
        "EpiLang.Compiler/Symbolic/Expressions",
        "EpiLang.Compiler/Symbolic/Algebra",
        "EpiLang.Compiler/Symbolic/Printing",
        "EpiLang.Compiler/Frontend/Diagnostics",
        "EpiLang.Compiler/Frontend/Syntax",
        "EpiLang.Compiler/Frontend/Model",
        "EpiLang.Compiler/Frontend/Binding",
        "EpiLang.Compiler/Backend/Lowering",
        "EpiLang.Compiler/Backend/Emit",
        "EpiLang.Compiler/Backend/Kernels",
        "EpiLang.Compiler/Backend/Methods",
        "EpiLang.Compiler/Backend/Compiling",
        "EpiLang.Compiler/Tasks/Studies",
        "EpiLang.Compiler/Tasks/Showing",
        "EpiLang.Compiler/Tasks/Convergence",
        "EpiLang.Compiler/Tasks/Analysis",
        "EpiLang.Compiler/Tasks/Fitting",
        "EpiLang.Compiler/Tasks/Sbml",
        "EpiLang.Compiler/Hosting",
        "EpiLang.Compiler",
        "EpiLang.Cli/Pictures/Figures",
        "EpiLang.Cli/Pictures/Painting",
        "EpiLang.Cli/Pictures/Runs",
        "EpiLang.Cli/Terminals",
        "EpiLang.Cli/Reports",
        "EpiLang.Cli/Commands",
        "EpiLang.Cli",
    ];

    /// <summary>
    /// Besides the public API and the Hosting folder, the command may use these, which know nothing of models.
    /// </summary>
    private static readonly string[] SharedHelpers =
    [
        "Wording",
        "InputErrors",
        "AtomicFile",
        "Destination",
        "OutputRules",
    ];

    private static readonly List<SourceFile> FilesOfPublicTypes =
    [
        .. SourceFile.All.Where(file => file.Text.Contains("namespace EpiLang;", StringComparison.Ordinal)),
    ];

    [Fact]
    public void Every_source_folder_has_its_place_among_the_layers()
    {
        var folders = SourceFile.All.Select(file => file.Folder).Distinct();

        Assert.Equal(Layers.Order(), folders.Order());
    }

    [Fact]
    public void A_folder_uses_only_the_layers_below_it()
    {
        var upwardUses =
            from file in SourceFile.All
            from used in FoldersUsedBy(file)
            where Array.IndexOf(Layers, used) > Array.IndexOf(Layers, file.Folder)
            select $"{file.Path} uses {used}";

        Assert.Contains(SourceFile.All, file => FoldersUsedBy(file).Any());
        Assert.Empty(upwardUses);
    }

    [Fact]
    public void The_command_uses_the_library_only_through_its_doors()
    {
        var usedMembers = LibraryMembersUsedByTheCommand();

        var behindTheDoors = usedMembers
            .Where(member => !IsOpenToFrontEnds(member))
            .Select(member => $"{member.DeclaringType}.{member.Name}");

        Assert.Contains(usedMembers, member => member.Name == nameof(EpiModel.Analyze));
        Assert.Empty(behindTheDoors);
    }

    [Fact]
    public void Tests_mirror_the_source_folders()
    {
        string testRoot = Path.Combine(RepositoryRoot, "tests", "EpiLang.Tests");
        var testFolders = SourceFile.Under(testRoot).Select(file => file.Folder).Distinct();

        var withoutSource = testFolders
            .Where(folder => folder.Split('/')[0] is not ("Project" or "Support"))
            .Where(folder => !Directory.Exists(Path.Combine(RepositoryRoot, "src", $"EpiLang.{folder}")));

        Assert.Empty(withoutSource);
    }

    private static IEnumerable<string> FoldersUsedBy(SourceFile file) =>
        FoldersOfUsingDirectives(file).Concat(FoldersOfPublicTypesIn(file));

    /// <summary>The namespaces of internal types follow the folders. A static directive ends with a type.</summary>
    private static IEnumerable<string> FoldersOfUsingDirectives(SourceFile file)
    {
        const string directive = @"^using (?:(EpiLang\.\w+)\.([\w.]+)|static (EpiLang\.\w+)\.([\w.]+)\.\w+);";
        foreach (Match match in Regex.Matches(file.Text, directive, RegexOptions.Multiline))
        {
            var parts = match.Groups.Values.Skip(1).Where(group => group.Success).ToList();
            yield return $"{parts[0]}/{parts[1].Value.Replace('.', '/')}";
        }
    }

    /// <summary>Public types need no using directive, so they are found by the names of their files.</summary>
    private static IEnumerable<string> FoldersOfPublicTypesIn(SourceFile file)
    {
        string code = Regex.Replace(file.Text, @"//.*|""[^""\n]*""", "");
        return FilesOfPublicTypes
            .Where(other => Regex.IsMatch(code, $@"(?<![\w.]){Path.GetFileNameWithoutExtension(other.Path)}\b"))
            .Select(other => other.Folder);
    }

    /// <summary>Read from the compiled command, which lists each member of another assembly that it calls.</summary>
    private static List<MemberInfo> LibraryMembersUsedByTheCommand()
    {
        var command = typeof(App).Assembly;
        using var image = new PEReader(File.OpenRead(command.Location));
        var metadata = image.GetMetadataReader();

        bool IsOfLibraryType(MemberReferenceHandle handle)
        {
            var owner = metadata.GetMemberReference(handle).Parent;
            if (owner.Kind != HandleKind.TypeReference)
                return false;
            var ownerNamespace = metadata.GetTypeReference((TypeReferenceHandle)owner).Namespace;
            return metadata.StringComparer.StartsWith(ownerNamespace, "EpiLang");
        }

        var handles = metadata.MemberReferences.Where(IsOfLibraryType);
        return [.. handles.Select(handle => command.ManifestModule.ResolveMember(MetadataTokens.GetToken(handle)))];
    }

    private static bool IsOpenToFrontEnds(MemberInfo member)
    {
        var owner = member.DeclaringType;
        if (owner.Namespace == "EpiLang.Compiler.Hosting" || SharedHelpers.Contains(owner.Name))
            return true;

        bool isPublic = owner.IsPublic && member is MethodBase { IsPublic: true };
        bool isWayToHosting = owner == typeof(EpiModel) && member.Name == $"get_{nameof(EpiModel.Host)}";
        return isPublic || isWayToHosting;
    }
}
