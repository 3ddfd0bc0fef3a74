using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Finds the distribution that a call names. An unknown name or a wrong number of arguments is reported, and the
/// result is then null.
/// </summary>
internal static class DistributionLookup
{
    public static Likelihood? FindLikelihood(CallNode call, Reporter reporter) =>
        Find(call, Likelihood.All, likelihood => new Signature(likelihood.Name, likelihood.ArgumentNames), reporter);

    public static PriorFamily? FindPriorFamily(CallNode call, Reporter reporter) =>
        Find(call, PriorFamily.All, family => new Signature(family.Name, family.ArgumentNames), reporter);

    private static T? Find<T>(CallNode call, T[] distributions, Converter<T, Signature> signatureOf, Reporter reporter)
        where T : class
    {
        var signatures = Array.ConvertAll(distributions, signatureOf);
        int position = Array.FindIndex(signatures, signature => signature.Name == call.Function.Name);
        if (position < 0)
        {
            ReportUnknown(call.Function, signatures, reporter);
            return null;
        }

        return CheckArgumentCount(call, signatures[position], reporter) ? distributions[position] : null;
    }

    private static void ReportUnknown(NameNode name, Signature[] signatures, Reporter reporter)
    {
        string fallback = $"choose from {string.Join(", ", signatures.Select(signature => signature.Usage))}";
        string remedy = Wording.Suggest(name.Name, signatures.Select(signature => signature.Name), fallback);
        reporter.UnknownName(name.Span, "distribution", name.Name, remedy);
    }

    private static bool CheckArgumentCount(CallNode call, Signature signature, Reporter reporter)
    {
        if (call.Arguments.Length == signature.Arguments.Length)
            return true;

        string needed = Wording.Count(signature.Arguments.Length, "argument");
        string problem = $"'{signature.Name}' takes {needed}, and here it has {call.Arguments.Length}";
        reporter.WrongArguments(call.Span, problem, $"write {signature.Usage}");
        return false;
    }

    private sealed record Signature(string Name, string[] Arguments)
    {
        public string Usage => $"{Name}({string.Join(", ", Arguments)})";
    }
}
